"""The quadratics of a study's regions, each for the designs that it covers."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from bearinglab.doe import Factor, Region, to_coded
from bearinglab.errors import ComputationError, InputError
from bearinglab.study.plan import Plan
from bearinglab.study.sampling import EXPLORING, OBSERVATION, WHIRLING, observations
from bearinglab.surrogate import Surface, fit_surfaces


def fit(
    runs: pd.DataFrame, plan: Plan, factors: Sequence[Factor], limits: bool = False
) -> dict[str, Surface]:
    """A quadratic for each response, and with `limits` for each limited one, if enough of the runs succeeded."""
    names = [*plan.responses, *(limit.column for limit in plan.limits if limits and not limit.is_on_life)]
    try:
        surfaces = fit_surfaces(observations(runs, plan), factors, names)
        if all(surface.residual_df for surface in surfaces.values()):
            return surfaces
    except InputError:
        pass
    failed = runs[runs["status"] != "ok"]
    if failed.empty:
        raise ComputationError(
            "The region has too few runs to fit a quadratic surface. Raise study.replicates."
        )
    where = ", ".join(f"{key} = {failed[key].iloc[0]:.6g}" for key in plan.factors)
    raise ComputationError(
        f"{len(failed)} of the design's {len(runs)} runs failed, and too few are left to fit a quadratic "
        f"surface. The first failure was at {where}: {failed['reason'].iloc[0]}",
        failed=failed[[*plan.factors, "seed", "status", "reason"]].to_dict("records"),
    )


def runs_in(runs: pd.DataFrame, plan: Plan, region: Region, whirling: float | None = None) -> pd.DataFrame:
    """The exploring runs in a region. With `whirling`, only those in that kind of cage motion."""
    runs = runs[
        runs["stage"].isin(EXPLORING) & region.contains(runs[list(plan.factors)].to_numpy(dtype=float))
    ]
    if whirling is None:
        return runs
    table = observations(runs, plan)
    alike = pd.MultiIndex.from_frame(table.loc[np.isclose(table[WHIRLING], whirling), OBSERVATION])
    return runs[pd.MultiIndex.from_frame(runs[OBSERVATION]).isin(alike)]


@dataclass(frozen=True)
class PiecewiseSurrogate:
    """Where `regions` overlap, the later one holds. `whirling` has each one's kind of motion, if it keeps to one."""

    runs: pd.DataFrame
    plan: Plan
    regions: Sequence[Region]
    whirling: Sequence[float | None] = ()
    _fits: dict[tuple[int, bool], dict[str, Surface]] = field(default_factory=dict)

    def surfaces(self, index: int, limits: bool = False) -> dict[str, Surface]:
        """The last region's are fitted to the runs marked `in_fit`. With `limits`, limited responses have one too."""
        if (index, limits) not in self._fits:
            region, runs = self.regions[index], self.runs[self.runs["in_fit"]]
            if index < len(self.regions) - 1:
                runs = runs_in(self.runs, self.plan, region, self.whirling[index] if self.whirling else None)
            self._fits[index, limits] = fit(runs, self.plan, region.factors, limits)
        return self._fits[index, limits]

    def covering(self, x: ArrayLike) -> dict[str, Surface | None]:
        """For one design. Outside every region there is no surface."""
        index = int(self.nearest(np.asarray(x, dtype=float)))
        return (
            dict(self.surfaces(index))
            if self.regions[index].contains(x)
            else dict.fromkeys(self.plan.responses)
        )

    def predict(self, x: np.ndarray) -> dict[str, np.ndarray]:
        """Outside every region, the surfaces that need the least extrapolation are used."""
        nearest = self.nearest(x)
        values = {name: np.zeros(nearest.shape) for name in self.plan.responses}
        for index in np.unique(nearest):
            for name, surface in self.surfaces(int(index)).items():
                values[name] = np.where(nearest == index, surface(x), values[name])[()]
        return values

    def nearest(self, x: np.ndarray) -> np.ndarray:
        """The index of each design's region."""
        distances = [
            np.where(region.contains(x), 0, np.abs(to_coded(region.factors, x)).max(axis=-1))
            for region in reversed(self.regions)
        ]
        return len(self.regions) - 1 - np.argmin(distances, axis=0)
