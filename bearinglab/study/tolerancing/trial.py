"""Whole bearings, drawn from the drawing and simulated, as a check on the forecast of the yield."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from bearinglab.standards.interval import Interval
from bearinglab.study.responses import LIFE
from bearinglab.study.sampling import Point
from bearinglab.study.tolerancing.limits import ResponseLimit
from bearinglab.study.tolerancing.survey import Survey
from bearinglab.tolerance import Drawing, Production
from bearinglab.tolerance.production import make_bearings
from bearinglab.tolerance.proportions import exact_interval_pct

_STRATUM = 100
# The most that a run of full length costs, in short ones.
_FULL_RUN = 9


@dataclass(frozen=True, eq=False)
class Trial:
    """`table` has a row for each bearing. One that could not be simulated has no responses, and is not good."""

    table: pd.DataFrame = field(repr=False)

    @property
    def bearings(self) -> int:
        return len(self.table)

    @property
    def good(self) -> int:
        return int(self.table["good"].sum())

    @property
    def ci95_pct(self) -> Interval:
        return exact_interval_pct(self.good, self.bearings)

    @property
    def faults(self) -> dict[str, int]:
        """How many bearings had each fault."""
        found = self.table.loc[~self.table["good"], "fault"].str.split("; ").explode().value_counts()
        return {str(fault): int(count) for fault, count in found.items()}

    def agrees_with(self, forecast: Production) -> bool:
        """Whether the two 95 % intervals overlap."""
        (low, high), (least, most) = self.ci95_pct, forecast.yield_ci95_pct
        return low <= most and least <= high


def simulate_bearings(
    survey: Survey, drawing: Drawing, limits: Mapping[str, ResponseLimit], count: int, seed: int
) -> Trial | None:
    """Each has its own parts, fits and imperfections, and a seed of its own that arranges its rollers and pockets."""
    if not count:
        return None
    random = np.random.default_rng([seed, 2])
    made = make_bearings(drawing, count * _STRATUM, random)
    # One from each equal share of the radial clearances, so that a few bearings cover the range evenly.
    taken = np.argsort(made.running["radial"])[
        _STRATUM * np.arange(count) + random.integers(_STRATUM, size=count)
    ]
    running, imperfections = (
        pd.DataFrame({name: column[taken].round(6) for name, column in columns.items()})
        for columns in (made.running, made.imperfections)
    )
    # A value that the case gives is never made smaller, as in the forecast.
    imperfections = imperfections.clip(
        lower=pd.Series({key: survey.case.value(key) for key in imperfections}), axis=1
    )
    points = [
        replace(survey.point(running.loc[i].to_dict(), 1, imperfections.loc[i].to_dict()), pair=i)
        for i in range(count)
    ]
    responses, failures = _simulate(survey, points, limits, quick=True)
    # A short run's noise could decide a bearing near a limit, so those are run in full, the nearest first.
    close = _close_calls(responses, limits) if survey.case.simulation.given_lengths[1] is None else []
    close = [index for rank, index in enumerate(close, 1) if survey.can_afford(rank * _FULL_RUN)]
    longer, _ = _simulate(survey, [points[index] for index in close], limits, quick=False)
    responses.update(longer.set_axis(close))
    faults = pd.DataFrame(
        {f"{name} clearance outside its window": ~inside[taken] for name, inside in made.inside.items()}
        | {f"{name} beyond its limit": limit.missed_by(responses[name]) for name, limit in limits.items()}
        | {"could not be simulated": np.isin(range(count), list(failures))}
    )
    verdicts = {
        "good": ~faults.any(axis="columns"),
        "fault": ["; ".join(faults.columns[row]) for row in faults.to_numpy()],
    }
    return Trial(pd.concat([running.add_suffix("_mm"), imperfections, responses], axis=1).assign(**verdicts))


def _simulate(
    survey: Survey, points: Sequence[Point], limits: Mapping[str, ResponseLimit], quick: bool
) -> tuple[pd.DataFrame, dict[int, str]]:
    runs, failures = survey.run("Whole bearings", points, quick)
    responses = runs.set_index("point").reindex(
        range(len(points)), columns=[survey.columns[n] for n in limits]
    )
    return responses.set_axis(list(limits), axis="columns").astype(float), failures


def _close_calls(responses: pd.DataFrame, limits: Mapping[str, ResponseLimit]) -> list[int]:
    """The bearings within one standard deviation of a limit, on either side. Life has no noise."""
    gaps = pd.DataFrame(
        {
            name: (responses[name] - limit.value).abs() / responses[name].std()
            for name, limit in limits.items()
            if limit.counts and not name.startswith(LIFE)
        }
    ).min(axis="columns")
    return list(gaps[gaps < 1].sort_values().index)
