"""The steady heat balance: losses, temperatures, viscosity and clearances that agree with each other."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Self

import scipy

from bearinglab.case.ball_case import BallCase
from bearinglab.case.lubricant import Lubricant
from bearinglab.case.roller_case import Case
from bearinglab.case.seats import Temperatures
from bearinglab.case.service import Service, known_as_made, most_preload_mm
from bearinglab.thermal.network import Network
from bearinglab.thermal.parts import Heating, network_of

# From the oil as it is in the bearing, and the running radial clearance in mm.
HeatSource = Callable[[Lubricant, float], Heating]

# The range of lubricant.temperature_C, and of lubricant.flow_l_min.
COLDEST_OIL_C, HOTTEST_OIL_C = -55.0, 250.0
_LEAST_FLOW, _MOST_FLOW = 1e-4, 1e4
# Of the preload, from one trial to the next, in the search for the least one that balances.
_PRELOAD_GROWTH = 1.25


@dataclass(frozen=True)
class HeatBalance:
    """The equations of one case. The losses may depend on the radial clearance only where that is a preload."""

    case: Case | BallCase
    source: HeatSource

    @cached_property
    def service(self) -> Service:
        return Service(self.case)

    @cached_property
    def made_mm(self) -> float | None:
        """The radial clearance as made. None if the case fixes the running one."""
        return known_as_made(self.case).get("radial")

    def radial_mm(self, temperatures: Temperatures) -> float:
        if self.made_mm is None:
            return self.case.clearance.radial_mm
        return self.made_mm + float(self.service.radial_change(self.service.temperatures(temperatures)))

    def state(self, oil_C: float, radial_mm: float) -> tuple[Network, Heating]:
        """With the oil's properties at that temperature, or at the nearest one at which they are known."""
        known = min(max(oil_C, COLDEST_OIL_C), HOTTEST_OIL_C)
        oil = self.case.lubricant.model_copy(update={"temperature_C": known})
        heating = self.source(oil, max(radial_mm, -most_preload_mm(self.case)))
        return network_of(self.case, oil, heating.contacts), heating

    def at_clearance(self, radial_mm: float) -> Temperatures:
        """The balance while the clearance is held. The oil is above HOTTEST_OIL_C if there is none below that."""

        @cache
        def reached(oil_C: float) -> Temperatures:
            network, heating = self.state(oil_C, radial_mm)
            return network.steady(heating.losses)

        if (hottest := reached(HOTTEST_OIL_C)).oil >= HOTTEST_OIL_C:
            return hottest
        # Thinner oil loses less, so the balance is seldom below the temperature that the thinnest oil gives.
        low = hottest.oil if reached(hottest.oil).oil >= hottest.oil else COLDEST_OIL_C - 1
        return reached(scipy.optimize.brentq(lambda t: reached(t).oil - t, low, HOTTEST_OIL_C, xtol=1e-6))

    @cached_property
    def without_feedback(self) -> Temperatures:
        """The balance if heat adds no preload."""
        return self.at_clearance(self.case.clearance.radial_mm if self.made_mm is None else 0.0)

    @cached_property
    def steady(self) -> Temperatures | None:
        """The coolest balance. None if the bearing overheats, or if heat and preload run away."""
        free = self.without_feedback
        if free.oil >= HOTTEST_OIL_C:
            return None
        if self.made_mm is None or (preload := -self.radial_mm(free)) <= 0:
            return free
        reached = cache(lambda trial: self.at_clearance(-trial))

        def excess(trial: float) -> float:
            return -self.radial_mm(reached(trial)) - trial

        less, most = 0.0, most_preload_mm(self.case)
        while less < most:
            preload = min(max(preload, 1e-4 * most), most)
            if excess(preload) <= 0:
                found = reached(scipy.optimize.brentq(excess, less, preload, xtol=1e-9))
                return found if found.oil < HOTTEST_OIL_C else None
            if reached(preload).oil >= HOTTEST_OIL_C:
                return None
            less, preload = preload, _PRELOAD_GROWTH * max(preload, preload + excess(preload) / 2)
        return None

    def with_flow(self, flow_l_min: float) -> Self:
        """An oil fraction that follows from the flow changes with it."""
        case, operation = self.case, self.case.operation
        oil = case.lubricant.model_copy(update={"flow_l_min": flow_l_min})
        speed = max(abs(operation.inner_speed_rpm), abs(operation.outer_speed_rpm))
        oil = oil.fed_to(case.bearing.pitch_diameter_mm, speed)
        return replace(self, case=case.model_copy(update={"lubricant": oil}))

    def flow_needed(self) -> float | None:
        """In l/min, to hold the oil at thermal.outlet_limit_C. 0 if it needs none, and None if none is enough."""
        limit = self.case.thermal.outlet_limit_C
        if limit is None:
            return None

        @cache
        def excess(log_flow: float) -> float:
            found = self.with_flow(math.exp(log_flow)).steady
            return (HOTTEST_OIL_C if found is None else found.oil) - limit

        least, most = math.log(_LEAST_FLOW), math.log(_MOST_FLOW)
        if excess(least) <= 0:
            return 0.0
        if excess(most) > 0:
            return None
        return math.exp(scipy.optimize.brentq(excess, least, most, xtol=1e-4))
