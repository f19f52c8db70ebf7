"""A design with its predicted and simulated responses, and the record of one region."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from bearinglab.study.estimates import ROUNDING, Estimate, percent
from bearinglab.study.plan import Plan
from bearinglab.study.responses import LIFE
from bearinglab.study.sampling import RATED_LIFE
from bearinglab.study.space import Space
from bearinglab.surrogate import Surface

AGREEMENT_PCT = 5.0
MISFIT_PCT = 2.0
# The kinds of the alternatives' runs, beside "baseline" and "optimum".
ALTERNATIVES = ("alternative1", "alternative2")


@dataclass(frozen=True)
class AsMade:
    """A response over the bearings of one design. 95 % of them lie within `central95`, noise of a run included."""

    mean: float
    central95: tuple[float, float]


@dataclass(frozen=True)
class Design:
    """Values of the factors, and the mean responses of bearings made to them: predicted, and from fresh runs.

    `prediction_interval` is the 95 % interval for the mean of those runs. Outside every region it is
    None, and so is `predicted`. `cage_motion` is the commonest orbit type of the runs. `as_made` has the study's
    responses, those that it limits and the rating life. `bounded_by` says which factors a bound or a limit holds.
    In a study of format version 1 or 2 these three are empty, and the runs are of the ideal bearing.
    """

    factors: dict[str, int | float]
    predicted: dict[str, float | None]
    prediction_interval: dict[str, tuple[float, float] | None]
    confirmed: dict[str, Estimate]
    cage_motion: str = ""
    as_made: dict[str, AsMade] = field(default_factory=dict)
    bounded_by: dict[str, str] = field(default_factory=dict)

    @property
    def error_pct(self) -> dict[str, float | None]:
        """Confirmed less predicted, over predicted."""
        return {
            name: None if value is None else percent(self.confirmed[name].mean - value, value)
            for name, value in self.predicted.items()
            if name in self.confirmed
        }

    def outside_interval(self) -> list[str]:
        return [
            name
            for name, found in self.confirmed.items()
            if (ends := self.prediction_interval[name])
            and max(ends[0] - found.mean, found.mean - ends[1]) > ROUNDING * abs(found.mean)
        ]

    def far_off(self) -> list[str]:
        return [name for name, error in self.error_pct.items() if abs(error or 0) > AGREEMENT_PCT]


@dataclass(frozen=True)
class Round:
    """One region. `choice` is its finalist, if it has one, and `doubts` are the reasons to go on after it.

    `runs` is what it took of the refinement budget; the first design's round counts the map. `whirling` is the share
    of the operating points at which the cage whirls in the runs that it is fitted to, or None for any.
    A round that is `rejected` has no region of its own: it records a design given up after its confirmation.
    """

    choice: Design | None
    doubts: tuple[str, ...]
    runs: int
    rejected: bool = False
    whirling: float | None = None


def design_at(
    space: Space,
    x: np.ndarray,
    plan: Plan,
    surfaces: Mapping[str, Surface] | None,
    found: dict[str, Estimate],
) -> Design:
    """A design beside its prediction, which is the surfaces' mean over production."""
    runs = min((each.runs for each in found.values()), default=1)
    predicted: dict[str, float | None] = dict.fromkeys(plan.responses)
    intervals: dict[str, tuple[float, float] | None] = dict.fromkeys(plan.responses)
    for name in plan.responses:
        if surfaces:
            predicted[name] = mean = float(space.averaged(surfaces[name](space.stencil(x[None])))[0])
            half = float(np.ptp(surfaces[name].prediction_interval(x, runs=runs))) / 2
            intervals[name] = mean - half, mean + half
    return Design(space.first.values(x), predicted, intervals, found)


def motion_in(runs: pd.DataFrame) -> str:
    """Empty if the simulator names none."""
    kinds = runs.loc[runs["status"] == "ok", "orbit_type"].mode()
    return str(kinds.iloc[0]) if len(kinds) else ""


def as_made_in(table: pd.DataFrame, plan: Plan) -> dict[str, AsMade]:
    """From the observations of one design. So few bearings show no tails, so a normal distribution gives them."""
    columns = {limit.name: limit.column for limit in plan.limits} | {LIFE: RATED_LIFE}
    found = {}
    for name, column in (columns | {name: name for name in plan.responses}).items():
        values = table[column].to_numpy()
        if len(values) > 1 and np.isfinite(values).all():
            mean, half = float(values.mean()), 1.96 * float(values.std(ddof=1))
            found[name] = AsMade(mean, (max(mean - half, 0.0 if values.min() >= 0 else -np.inf), mean + half))
    return found


def misfit_pct(surface: Surface) -> float:
    """The RMS gap between the surface and the runs, beyond their scatter, over the runs' mean size.

    It is zero unless the lack of fit is significant, or the runs have no scatter to test it against.
    """
    lack, size = surface.lack_of_fit, np.abs(surface.y).mean()
    if not lack.df or lack.p >= 0.05 or not size:
        return 0.0
    beyond = lack.sum_sq - lack.df * np.nan_to_num(surface.pure_error_std) ** 2
    return float(100 * np.sqrt(max(beyond, 0) / len(surface.y)) / size)
