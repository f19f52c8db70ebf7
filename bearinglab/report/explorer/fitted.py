"""All that a study's runs can predict, and where: the regions' quadratics, the map, and the rating life."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from bearinglab.doe import Region
from bearinglab.errors import ComputationError
from bearinglab.study import Study
from bearinglab.study.composite import Layout
from bearinglab.study.limits import SKIDDING, SLIP, Limit, life_of
from bearinglab.study.response_map import LifeMap, map_of
from bearinglab.study.sampling import EXPLORING, RATED_LIFE, WHIRLING, observations
from bearinglab.study.space import Scale
from bearinglab.study.surfaces import PiecewiseSurrogate
from bearinglab.surrogate import Surface
from bearinglab.surrogate.emulator import Array, Emulator

# A Latin hypercube stops short of its ends. The map counts as reaching one that is this near, on the unit scale.
_NEAR_END = 0.05


@dataclass(frozen=True)
class RegionFit:
    """If `whirling` is set, its quadratics hold only where the cage whirls at that share of the operating points."""

    number: int
    region: Region
    surfaces: dict[str, Surface]
    whirling: float | None


@dataclass(frozen=True)
class LifeFit:
    """`emulator` gives the logarithm of the life from the factors at `columns`. Without one, it is `constant`."""

    emulator: Emulator | None
    columns: list[int]
    constant: float
    needs_runs: bool

    def at(self, unit: Array) -> Array:
        if self.emulator is None:
            return np.full(len(unit), self.constant)
        return np.exp(self.emulator.mean(unit[:, self.columns]))


class Fitted:
    """`scale` spans the bounds and every design of the study, and `table` has the exploring runs' observations.

    `covered` has the two corners of the box in which `map` holds, or is None if the study mapped nothing.
    `plan` is the study's, with a column for the cage slip even if that was not limited.
    """

    def __init__(self, study: Study) -> None:
        self.study, self.plan, keys = study, study.plan, list(study.factors)
        self.runs = runs = study.runs[study.runs["stage"].isin(EXPLORING)]
        good = runs[runs["status"] == "ok"]
        self.has_motion = "orbit_type" in good and bool(good["orbit_type"].astype(bool).any())
        if SLIP in good and good[SLIP].notna().all() and all(m.why != SKIDDING for m in self.plan.limits):
            self.plan = replace(self.plan, limits=(*self.plan.limits, Limit(SLIP, 1, 0.0, SKIDDING)))
        plan, case = self.plan, study.case
        self.first = Layout(case, plan.factors, plan.design, plan.operating_points, tuple(plan.responses))
        ends = np.transpose([(bound.least, bound.most) for bound in plan.bounds.values()]).tolist()
        reached = [*(ends or [study.region.lower, study.region.upper])]
        reached += [list(design.factors.values()) for design in study.designs.values()]
        self.scale = Scale(np.min(reached, axis=0), np.max(reached, axis=0), self.first.whole)
        self.table = observations(runs, plan)
        self.map = map_of(plan, self.scale, self.table)
        tried = np.unique(runs[keys].to_numpy(dtype=float), axis=0)
        self.failed = tried[~(tried[:, None] == self.map.x).all(axis=2).any(axis=1)]
        self.covered = self._covered() if (runs["stage"] == "scouting").any() else None
        self.regions = list(self._regions())
        self.life = self._life()

    def holds(self, x: Array) -> np.ndarray:
        """Whether each design lies where runs were made."""
        inside = np.any([each.region.contains(x) for each in self.regions], axis=0)
        if self.covered is not None:
            inside |= ((self.covered[0] <= x) & (x <= self.covered[1])).all(axis=-1)
        return np.asarray(inside)

    def _covered(self) -> Array:
        scale, least, most = self.scale, self.map.x.min(axis=0), self.map.x.max(axis=0)
        return np.array(
            [
                np.where(scale.unit(least) < _NEAR_END, np.minimum(least, scale.lower), least),
                np.where(scale.unit(most) > 1 - _NEAR_END, np.maximum(most, scale.upper), most),
            ]
        )

    def _regions(self) -> Iterator[RegionFit]:
        known = self.study.atlas
        atlas = PiecewiseSurrogate(known.runs, self.plan, known.regions, known.whirling)
        for index, region in enumerate(atlas.regions):
            whirling = atlas.whirling[index] if atlas.whirling else None
            if whirling is None and self.covered is not None:
                kinds = self.table[WHIRLING][region.contains(self.map.x)].unique()
                if len(kinds) == 1:
                    whirling = float(kinds[0])
                elif index < len(atlas.regions) - 1:
                    continue  # Its quadratics smooth over a jump, and the map does not.
            with suppress(ComputationError):
                yield RegionFit(index + 1, region, atlas.surfaces(index, limits=True), whirling)

    def _life(self) -> LifeFit | None:
        """By formula, unless an earlier release's formula gave the study's runs other lives."""
        lives, x = self.table[RATED_LIFE].to_numpy(), self.map.x
        if not np.isfinite(lives).all():
            return None
        case, plan = self.study.case, self.plan
        if np.isclose(life_of(case, plan.operating_points, self.first.values(x[0])), lives[0], rtol=1e-3):
            exact = LifeMap(case, plan, self.first, self.scale)
            return LifeFit(exact.emulator, exact.columns, exact.baseline, needs_runs=False)
        emulator = Emulator.fit(self.scale.unit(x), np.log(lives))
        return LifeFit(emulator, list(range(x.shape[1])), float(lives[0]), needs_runs=True)
