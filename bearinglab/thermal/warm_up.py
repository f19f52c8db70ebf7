"""A cold start: the network with its heat capacities, from one temperature to the steady balance."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from bearinglab.case.ball_case import BallCase
from bearinglab.case.roller_case import Case
from bearinglab.case.seats import Temperatures
from bearinglab.case.service import most_preload_mm
from bearinglab.thermal.balance import HOTTEST_OIL_C, HeatBalance
from bearinglab.thermal.network import OIL, Array, Network, Sinks
from bearinglab.thermal.parts import heat_capacities

_TIME_CONSTANTS, _SAMPLES = 8.0, 400
# A clearance within this of its least has reached it, in mm.
_REACHED = 1e-5


@dataclass(frozen=True, eq=False)
class WarmUp:
    """`temperatures_C` has a row for each node. The curves end early if the bearing `runs_away`."""

    times_s: Array
    temperatures_C: Array
    radial_mm: Array
    runs_away: bool

    @property
    def least_radial_mm(self) -> float:
        return float(self.radial_mm.min())

    @property
    def time_s(self) -> float:
        """When the clearance is least."""
        return float(self.times_s[np.argmax(self.radial_mm <= self.least_radial_mm + _REACHED)])


def start_C(case: Case | BallCase) -> float:
    """The machine has stood long enough to take the temperature of its surroundings, or of a colder oil supply."""
    thermal = case.thermal
    return min(thermal.ambient_C, thermal.oil_inlet_C) if case.lubricant.flow_l_min else thermal.ambient_C


def warm_up(balance: HeatBalance, made_mm: float, feedback: bool = True) -> WarmUp:
    """Speed and load are there at once. Without `feedback`, a preload adds no heat."""
    case, service, cold = balance.case, balance.service, start_C(balance.case)
    capacities, lag = heat_capacities(case, service.mounting), case.thermal.warm_up_s
    latest: Network = balance.state(cold, 0.0)[0]

    def radial(temperatures: Array) -> Array:
        return made_mm + service.radial_change(Temperatures(*temperatures))

    def rates(time: float, temperatures: Array) -> Array:
        nonlocal latest
        network, heating = balance.state(temperatures[OIL], float(radial(temperatures)) if feedback else 0.0)
        left = np.exp(-time / lag) if lag else 0.0
        latest = replace(network, sinks_C=Sinks(*(end + (cold - end) * left for end in network.sinks_C)))
        return latest.surplus(temperatures, heating.losses) / capacities

    def margin(time: float, temperatures: Array) -> float:
        before_denting = float(radial(temperatures)) + most_preload_mm(case) if feedback else 1.0
        return min(before_denting, HOTTEST_OIL_C - temperatures[OIL])

    margin.terminal = True  # type: ignore[attr-defined]
    slowest = 1 / np.linalg.eigvals(latest.matrix / capacities[:, None]).real.min()
    warming = any(to and end != cold for to, end in zip(latest.to_sinks, latest.sinks_C, strict=True))
    solution = scipy.integrate.solve_ivp(
        rates,
        (0.0, _TIME_CONSTANTS * max(slowest, lag if warming else 0.0)),
        np.full(len(capacities), cold),
        method="LSODA",
        # Conduction is what makes it stiff. The losses' slopes are left out.
        jac=lambda *_: -latest.matrix / capacities[:, None],
        events=margin,
        dense_output=True,
        rtol=1e-4,
        atol=1e-2,
    )
    end = solution.t[-1]
    times = np.append(0.0, np.geomspace(min(0.1, end / 1e3), end, _SAMPLES))
    temperatures = solution.sol(times)
    return WarmUp(times, temperatures, radial(temperatures), runs_away=solution.status == 1)
