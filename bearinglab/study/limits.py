"""What a chosen design must meet besides being better: no skidding, enough life, and the user's limits."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from bearinglab.case.roller_case import Case
from bearinglab.case.study import OperatingPoint
from bearinglab.dynamics import RESPONSES
from bearinglab.study.responses import LIFE, check_responses, closed_forms, life_if_any, unit_of
from bearinglab.study.variants import at_point, variant

SLIP = "cage_slip_pct"
COLD_START = "warm_up_radial_mm"
SKIDDING, LIFE_LOSS = "study.slip_limit_pct", "study.life_loss_pct"


@dataclass(frozen=True)
class Limit:
    """It is met when sign * (response - value) <= 0. `why` is the key that sets it."""

    name: str
    sign: int
    value: float
    why: str
    eased: bool = False

    @property
    def column(self) -> str:
        """Its name among observations, where an objective of the same name may be combined otherwise."""
        return f"{self.name} for {self.why}"

    @property
    def is_on_life(self) -> bool:
        """Such a limit takes no run to check."""
        return self.name == LIFE

    @property
    def requirement(self) -> str:
        """Such as "at least 4,538 h"."""
        value = f"{self.value:,.0f}" if abs(self.value) >= 1000 else f"{self.value:.4g}"
        return f"{'at most' if self.sign > 0 else 'at least'} {value} {unit_of(self.name)}".rstrip()

    def combined(self, values: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """One value for each row of operating points: the worst of them, or for life that of them all."""
        if self.name == LIFE:
            return miner(values, weights)
        # A cage that runs ahead skids too.
        return self.sign * (self.sign * (np.abs(values) if self.why == SKIDDING else values)).max(axis=-1)


def miner(lives: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Palmgren and Miner: it is the damage that adds up, not the hours. An unloaded point adds none."""
    with np.errstate(divide="ignore"):
        return 1 / np.average(np.nan_to_num(1 / lives), axis=-1, weights=weights)


def life_of(case: Case, points: tuple[OperatingPoint, ...], values: dict[str, float]) -> float:
    """A design's rating life over the operating points. Infinite if none has a load."""
    design = variant(case, values)
    lives = [life_if_any(at_point(design, point)).get(LIFE, np.nan) for point in points]
    return float(miner(np.array(lives), np.array([point.weight for point in points])))


def limits_of(
    case: Case, points: tuple[OperatingPoint, ...], simulated: Collection[str] = RESPONSES
) -> tuple[Limit, ...]:
    table, limits = case.study, []
    if table.slip_limit_pct < 100 and (SLIP in simulated or table.if_given("slip_limit_pct")):
        check_responses([SLIP], simulated, SKIDDING)
        limits.append(Limit(SLIP, 1, table.slip_limit_pct, SKIDDING))
    if table.life_loss_pct < 100 and np.isfinite(life := life_of(case, points, {})):
        limits.append(Limit(LIFE, -1, life * (1 - table.life_loss_pct / 100), LIFE_LOSS))
    for key, sign, given in (("study.at_most", 1, table.at_most), ("study.at_least", -1, table.at_least)):
        check_responses(given, simulated, key)
        for point in points:
            closed_forms(at_point(variant(case, {}), point), given)
        limits += [Limit(name, sign, value, key) for name, value in given.items()]
    return tuple(limits)


def eased_for(limits: tuple[Limit, ...], baseline_slip_pct: float) -> tuple[Limit, ...]:
    """Where no design stops the skidding, one may slip as much, give or take a tenth."""
    return tuple(
        replace(limit, value=1.1 * baseline_slip_pct, eased=True)
        if limit.why == SKIDDING and baseline_slip_pct > limit.value
        else limit
        for limit in limits
    )
