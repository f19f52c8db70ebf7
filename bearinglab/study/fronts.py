"""NSGA-II on one region's quadratics, the design that the rule takes from its front, and the fronts joined."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import moocore
import numpy as np

from bearinglab.optimize import Front, Goals
from bearinglab.optimize.search import evolve, spread_out
from bearinglab.study.basins import TRIFLE
from bearinglab.study.composite import Layout, tidy
from bearinglab.study.names import noun
from bearinglab.study.plan import Plan
from bearinglab.study.prediction import Prediction, Predictor
from bearinglab.study.responses import LIFE
from bearinglab.study.rule import excess
from bearinglab.study.sampling import RATED_LIFE
from bearinglab.study.space import even_sample, inside
from bearinglab.surrogate import Surface
from bearinglab.surrogate.basis import Basis
from bearinglab.surrogate.emulator import Array

# NSGA-II starts from the best of an even sample, and so needs few generations on a quadratic.
_SAMPLE, _POPULATION, _GENERATIONS = 512, 80, 15
_DESIGNS_PER_REGION = 100


def goals_of(plan: Plan, with_life: bool = False) -> Goals:
    """The study's objectives. Where the rating life is a cost, it is one more."""
    goals = plan.responses | ({LIFE: "maximize"} if with_life and LIFE not in plan.responses else {})
    minimize, maximize = (
        [name for name in goals if goals[name] == goal] for goal in ("minimize", "maximize")
    )
    return Goals(minimize, maximize)


@dataclass(frozen=True)
class RegionFront:
    """The designs from `least` to `most` in a region, as its `surfaces` predict them as made.

    Where those do not fit, the map predicts in their place.
    """

    predictor: Predictor
    layout: Layout
    surfaces: Mapping[str, Surface]
    least: Array
    most: Array
    fits: bool

    @classmethod
    def of(
        cls,
        predictor: Predictor,
        layout: Layout,
        surfaces: Mapping[str, Surface],
        centre: Array | None,
        fits: bool,
    ) -> "RegionFront":
        """A design's whole production must lie within a region that has a `centre`. The first design has none."""
        space, lower, upper = predictor.space, np.array(layout.region.lower), np.array(layout.region.upper)
        if centre is not None:
            at_bounds = np.array([lower <= space.scale.lower, upper >= space.scale.upper])
            lower, upper = np.where(at_bounds, [lower, upper], inside(lower, upper, space.room, centre))
        # A region that leaves no room within the bounds offers its nearest side.
        least, most = np.clip([lower, upper], space.least, space.most).clip(lower, upper)
        return cls(predictor, layout, surfaces, least, most, fits)

    @property
    def goals(self) -> Goals:
        plan = self.predictor.plan
        return goals_of(plan, bool(plan.life_weight and self.predictor.life.columns))

    def predict(self, x: Array) -> Prediction:
        return self.predictor.predict(x, self.surfaces if self.fits else None)

    def values(self, x: Array) -> dict[str, Array]:
        """Of the objectives."""
        return self._objectives(self.predict(x))

    @cached_property
    def designs(self) -> Array:
        """The front. If no design meets the limits, that of the designs which come nearest."""
        sample = np.clip(even_sample(_SAMPLE, len(self.least)), 0, 1)
        x = self._natural(sample)
        allowed = self._is_allowed(x)
        if not allowed.any():
            return x[:0]
        slack = self.predict(x[allowed]).penalty.min()

        def scores(unit: Array) -> tuple[Array, Array]:
            x = self._natural(unit)
            found = self.predict(x)
            # The score adds no design to the front, but it keeps the rule's best one in the population.
            costs = np.column_stack([self.goals.costs(self._objectives(found)), -found.score])
            return costs, np.column_stack([found.penalty - slack, ~self._is_allowed(x)])

        seed = self.layout.case.simulation.seed % 2**32
        unit = evolve(scores, sample, seed, _POPULATION, _GENERATIONS)
        x = np.unique(tidy(self._natural(unit[spread_out(scores(unit)[0], _DESIGNS_PER_REGION)])), axis=0)
        return x[[self.layout.is_possible(self.layout.values(row)) for row in x]]

    def best(self, among: Array) -> Array:
        """The rule's choice. A factor leaves the baseline's value only for a significant gain."""
        x, home = among[self.predict(among).merit().argmax()], self.predictor.space.baseline
        for alone in np.eye(len(x), dtype=bool)[(self.least <= home) & (home <= self.most)]:
            both = np.array([x, np.where(alone, home, x)])
            here, there = self.predict(both).merit()
            close = there >= here - TRIFLE - (2 * self._standard_error(both) if self.fits else 0)
            if close and self._is_allowed(both)[1] and self.layout.is_possible(self.layout.values(both[1])):
                x = both[1]
        return x

    def holding(self, x: Array) -> dict[str, str]:
        """For each factor that a bound or a limit stops at this design, which one."""
        space, plan, found = self.predictor.space, self.predictor.plan, {}
        for column, (key, bound) in enumerate(plan.bounds.items()):
            size = max(0.1 * self.layout.factors[column].half_range, self.layout.steps[column])
            step = size * (np.arange(len(x)) == column)
            near = self.predict(np.array([x, x - step, x + step]))
            better = int(near.score.argmax())
            if x[column] == space.baseline[column]:
                continue
            if x[column] <= space.least[column]:
                found[key] = f"lower bound: {bound.why_least}"
            elif x[column] >= space.most[column]:
                found[key] = f"upper bound: {bound.why_most}"
            elif near.penalty[better] > near.penalty[0]:
                limit = max(plan.limits, key=lambda m: excess(m, near.means[m.column][better], np.inf))
                found[key] = f"limit on {noun(limit.name)}: {limit.requirement} ({limit.why})"
        return found

    def _objectives(self, found: Prediction) -> dict[str, Array]:
        return {n: found.means[n if n in found.means else RATED_LIFE] for n in self.goals.objectives}

    def _natural(self, unit: Array) -> Array:
        """Rounded as a drawing would have it, so that the limits hold for the design that is printed."""
        steps = self.layout.steps
        x = np.round((self.least + unit * (self.most - self.least)) / steps) * steps
        return np.where(
            unit <= 0, self.least, np.where(unit >= 1, self.most, np.clip(x, self.least, self.most))
        )

    def _is_allowed(self, x: Array) -> np.ndarray:
        """Off any jump, and not extrapolated: no prediction is less sure than a single run."""
        sure = next(iter(self.surfaces.values())).leverage(x) <= 1 + 1e-9
        return np.asarray(self.layout.region.contains(x) & sure & self.predictor.is_clear(x))

    def _standard_error(self, both: Array) -> float:
        """Of the difference between two designs' scores."""
        rule, squares = self.predictor.rule, []
        for name in self.predict(both).gains:
            surface = self.surfaces[name]
            step = np.diff(Basis(surface.factors, surface.terms).rows(both), axis=0)[0]
            variance = step @ surface.least_squares.covariance @ step * surface.residual_std**2
            squares.append(variance * (100 / rule.sizes[name]) ** 2)
        return float(np.sqrt(sum(squares)) / len(squares))


def unbeaten(fronts: Sequence[RegionFront]) -> list[Array]:
    """Of each front, the designs that no design of another one beats."""
    costs = np.vstack([front.goals.costs(front.values(front.designs)) for front in fronts])
    penalties = np.concatenate([front.predict(front.designs).penalty for front in fronts])
    kept = penalties <= penalties.min()
    kept[kept] = moocore.is_nondominated(
        np.column_stack([costs[kept], np.zeros(kept.sum())]), keep_weakly=True
    )
    parts = np.split(kept, np.cumsum([len(front.designs) for front in fronts])[:-1])
    return [front.designs[part] for front, part in zip(fronts, parts, strict=True)]


def joined(parts: Sequence[tuple[RegionFront, Array]]) -> Front:
    """These designs of each region, each once, in the order of the first objective."""
    last = parts[-1][0]
    values = [front.values(x) for front, x in reversed(parts)]
    x, once = np.unique(np.vstack([x for _, x in reversed(parts)]), axis=0, return_index=True)
    responses = {
        name: np.concatenate([each[name] for each in values])[once] for name in last.goals.objectives
    }
    order = np.argsort(last.goals.costs(responses)[:, 0], kind="stable")
    responses = {name: column[order] for name, column in responses.items()}
    return Front(
        last.layout.factors, last.goals, x[order], responses, last.layout.case.simulation.seed % 2**32
    )
