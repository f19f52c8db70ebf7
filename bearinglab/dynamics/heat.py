"""The heat balance of a run: its losses set the temperatures, and those its oil and its clearances.

Heat takes minutes and a run takes a second, so the run jumps from one steady state of the network to the next.
Each is solved with the measured losses, scaled as the makers' formulas scale, which takes few jumps.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from bearinglab.bearing.heat import MakersHeat, first_guess, losses_by_node
from bearinglab.case.lubricant import Lubricant
from bearinglab.case.roller_case import Case
from bearinglab.case.seats import Temperatures
from bearinglab.case.service import as_running, clearances_of, closed, most_preload_mm, with_running
from bearinglab.dynamics.duty import at_first_row
from bearinglab.dynamics.integrator import Integrator, SimulationError
from bearinglab.dynamics.kernel.arrays import Array
from bearinglab.dynamics.model import Model, build_model, check_runnable
from bearinglab.dynamics.responses import power_by_source
from bearinglab.errors import InputError
from bearinglab.thermal.balance import HeatBalance, HeatSource
from bearinglab.thermal.network import OIL
from bearinglab.thermal.parts import Heating
from bearinglab.thermal.result import Balance, conclude, why_unbalanced

# Temperatures agree if they differ by less than this, in K, or by this share of what the losses add to them.
_AGREE_K, _AGREE_SHARE = 0.5, 0.01
# Drag and churning go with the amount of oil, and about with this power of its viscosity.
_DRAG_EXPONENT = 0.25
_FLOW_PASSES = 2


def check_open(running: Case) -> Case:
    """Refuse running clearances that have closed."""
    for message in closed(running, clearances_of(running)):
        raise InputError(message)
    return running


def first_running(case: Case) -> Case:
    """The case as its run begins."""
    case = at_first_row(case)
    return Coupling(case).running if case.thermal.balance else check_open(as_running(case))


class Coupling:
    """`running` is the case as the run has it now, at `temperatures`."""

    def __init__(self, case: Case) -> None:
        check_runnable(case)
        self._case, self._makers = case, MakersHeat(case)
        self._balance = HeatBalance(case, self._makers)
        window = case.simulation.given_lengths[1]
        self.span = 1.0 if window is None else min(1.0, window / 5)  # of revolutions, for one step of a pass
        self._first: HeatBalance | None = None
        self._failed, self._miss = False, 0.0
        self.temperatures = first_guess(self._balance)
        # The first losses are measured without preload, so that they tell what clearance would avoid it.
        self.running = self._at(case, self.temperatures, preload_mm=0.0)

    def next_model(self, means: Array) -> Model | None:
        """After a stretch with these mean outputs: the model to go on with, or None if the present one holds."""
        if self._measure(means) <= 1:
            return None
        found = self._balance.steady
        if found is None and self._failed:
            assert self._first is not None
            free = self._balance if self.running.clearance.radial_mm >= 0 else self._first
            message, details = why_unbalanced(free)
            raise SimulationError(message, **details)
        # Losses that were measured far from the balance may mislead, so they get a second try from closer by.
        self._failed, self.temperatures = found is None, first_guess(self._balance)
        self.running = self._at(
            self._case, self.temperatures, most_preload_mm(self._case) / (1 if found else 4)
        )
        return build_model(self.running)

    def accepts(self, means: Array) -> bool:
        """Whether a window's losses give the temperatures at which it ran. The test is half as strict as a pass's."""
        self._miss = self._measure(means)
        return self._miss <= 2

    def unsettled(self) -> tuple[str, ...]:
        """One warning if the last window was not accepted."""
        if self._miss <= 2:
            return ()
        return (
            "The heat balance has not settled: the losses that were measured give other temperatures than those "
            "at which the bearing ran. Raise simulation.settle_revolutions and simulation.revolutions.",
        )

    def result(self, integrator: Integrator) -> Balance:
        """From the losses of the last window."""
        return conclude(
            self._balance, self.temperatures, self.running.clearance.radial_mm, self._flow(integrator)
        )

    def _measure(self, means: Array) -> float:
        """Take these losses for the balance. Returns how far it is from the run, in units of what may be."""
        self._balance = replace(self._balance, source=self._scaled_from(self.running, means))
        self._first = self._first or self._balance
        if (found := self._balance.steady) is None:
            return np.inf
        radial = self.running.clearance.radial_mm
        network, heating = self._balance.state(self.temperatures.oil, radial)
        added = float(np.max(np.subtract(found, network.steady(0 * heating.losses))))
        allowed = max(_AGREE_K, _AGREE_SHARE * added)
        # A kelvin between the rings takes this much of the clearance.
        per_kelvin = 12.5e-6 * self._case.bearing.pitch_diameter_mm
        misses = [
            *np.subtract(found, self.temperatures),
            (self._balance.radial_mm(found) - radial) / per_kelvin,
        ]
        return float(np.abs(misses).max()) / allowed

    def _scaled_from(self, running: Case, means: Array) -> HeatSource:
        measured, then = losses_by_node(running, power_by_source(means)), running.lubricant
        makers = self._makers(then, running.clearance.radial_mm).losses.sum()

        def source(oil: Lubricant, radial_mm: float) -> Heating:
            heating = self._makers(oil, radial_mm)
            losses = measured * heating.losses.sum() / makers
            amount = oil.oil_fraction / then.oil_fraction if then.oil_fraction else 1.0
            thickness = oil.kinematic_viscosity / then.kinematic_viscosity
            losses[OIL] = measured[OIL] * amount * thickness**_DRAG_EXPONENT
            return heating._replace(losses=losses)

        return source

    def _at(self, case: Case, temperatures: Temperatures, preload_mm: float) -> Case:
        """The case as it runs, with at most that much of a preload that follows from the heat."""
        running = as_running(case, temperatures)
        if self._balance.made_mm is not None:
            running = with_running(running, {"radial": max(running.clearance.radial_mm, -0.999 * preload_mm)})
        try:
            check_runnable(check_open(running))
        except InputError as error:
            raise SimulationError(
                f"At the heat balance, with the oil at {temperatures.oil:.0f} C and the cage at "
                f"{temperatures.cage:.0f} C: {error}",
                status="seized",
            ) from None
        return running

    def _flow(self, ended: Integrator) -> float | None:
        """The flow that holds the outlet's limit. More oil also drags more, so the run goes on at that flow."""
        balance, flow = self._balance, self._balance.flow_needed()
        if not flow:
            return flow
        integrator, span = ended.fork(), self.span * ended.model.period
        for _ in range(_FLOW_PASSES):
            there = balance.with_flow(flow)
            if there.steady is None:
                break
            assert isinstance(there.case, Case)
            with suppress(SimulationError):  # The estimate so far stands.
                running = self._at(there.case, there.steady, most_preload_mm(self._case))
                integrator.advance_into(build_model(running), integrator.time + span)
                integrator.advance(integrator.time + span)
                integrator.work.integrals[:] = 0
                integrator.advance(integrator.time + 4 * span)
                means = integrator.work.integrals / (4 * span)
                balance = replace(balance, source=self._scaled_from(running, means))
            if not (flow := balance.flow_needed()):
                break
        return flow
