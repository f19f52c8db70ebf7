"""From runs to surfaces, and from surfaces to the front and its best design."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import moocore
import numpy as np
import pandas as pd

from bearinglab.doe import Factor, Region, to_coded
from bearinglab.errors import ComputationError, InputError
from bearinglab.optimize import Front, Goals, search_front
from bearinglab.study.composite import Layout, tidy
from bearinglab.study.estimates import ROUNDING, Estimate, sign
from bearinglab.study.evidence import predicts
from bearinglab.study.limits import Limit, life_of
from bearinglab.study.merit import Merit
from bearinglab.study.names import noun
from bearinglab.study.plan import Plan
from bearinglab.study.responses import LIFE
from bearinglab.study.sampling import observations
from bearinglab.surrogate import Surface, fit_surfaces
from bearinglab.surrogate.basis import Basis

_FRONT_SIZE = 300
# How near to a design whose runs failed no other is chosen, in coded units.
_SHUNNED = 0.25
_LINE_POINTS = 21
# Beyond the noise, as shares of a response: a gain that is worth a move, and a loss that is no reason to stay.
_SURE_GAIN, _TRIFLE = 0.03, 0.003


def goals_of(plan: Plan) -> Goals:
    return Goals(
        minimize=tuple(name for name, goal in plan.responses.items() if goal == "minimize"),
        maximize=tuple(name for name, goal in plan.responses.items() if goal == "maximize"),
    )


def fit(
    runs: pd.DataFrame, plan: Plan, factors: Sequence[Factor], names: Sequence[str]
) -> dict[str, Surface]:
    """A quadratic for each of `names`, if enough of the runs succeeded."""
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


def to_beat(
    plan: Plan, predicted: Mapping[str, float], simulated: Mapping[str, Estimate]
) -> dict[str, float]:
    """What a design must match to be no worse than the baseline.

    That is the surface's value there, so that its bias cancels, unless the baseline's own runs show that
    it does better. Where nothing is predicted, only its runs can tell.
    """
    values = {}
    for name, goal in plan.responses.items():
        shown = max(simulated[name].ci95, key=lambda end: sign(goal) * end)
        ends = (predicted[name], shown) if name in predicted else (simulated[name].mean,)
        values[name] = min(ends, key=lambda value: sign(goal) * value)
    return values


@dataclass(frozen=True)
class Outlook:
    """What one region's surfaces promise. `region` is where a design may be chosen.

    A response that its surface cannot predict is taken as level, and so does not steer. `slack` is the loss
    that the noise may explain, and `failed` holds the designs whose runs failed.
    """

    layout: Layout
    region: Region
    surfaces: Mapping[str, Surface]
    merit: Merit
    slack: Mapping[str, np.ndarray]
    failed: np.ndarray

    @cached_property
    def _level(self) -> set[str]:
        return {name for name in self.merit.plan.responses if not predicts(self.surfaces[name])}

    def values(self, x: np.ndarray) -> dict[str, np.ndarray]:
        return {
            name: np.full(x.shape[:-1], surface.y.mean()) if name in self._level else surface(x)
            for name, surface in self.surfaces.items()
        }

    def worth(self, x: np.ndarray) -> np.ndarray:
        """The score less the penalties, and minus infinity where no design may be chosen."""
        values = self.values(x)
        worth = self.merit.score(values) - self.merit.penalty(values, self.slack)
        apart = to_coded(self.layout.factors, x)[:, None] - to_coded(self.layout.factors, self.failed)
        allowed = self.region.contains(x) & (np.linalg.norm(apart, axis=-1) > _SHUNNED).all(axis=1)
        return np.where(allowed, worth, -np.inf)

    def doubt(self, x: np.ndarray, other: np.ndarray) -> float:
        """The standard error of the difference between two designs' scores."""
        errors = {name: error[0] for name, error in self._errors(x, other[None]).items()}
        return float(self.merit.doubt(self.values(x), errors))

    def _errors(self, x: np.ndarray, others: np.ndarray) -> dict[str, np.ndarray]:
        """The standard error of each response's difference between `x` and each of the others."""
        errors = {}
        for name in self.merit.plan.responses:
            surface = self.surfaces[name]
            rows = Basis(surface.factors, surface.terms).rows(np.vstack([x, others]))
            steps = rows[1:] - rows[0]
            spread = np.sqrt(np.maximum(((steps @ surface.least_squares.covariance) * steps).sum(axis=1), 0))
            errors[name] = surface.residual_std * spread * (name not in self._level)
        return errors

    def best(self, held: np.ndarray) -> np.ndarray:
        """The design of most worth. A factor leaves its baseline or `held` value only for a sure gain."""
        outlook, plan = self, self.merit.plan
        home = np.array([self.layout.case.value(key) for key in plan.factors], dtype=float)
        for _ in range(4):
            x = outlook._unbeaten(outlook._settled(outlook._settled(outlook._climbed(held), held), home))
            # Life is a closed form, so its limits are held exactly, and not as a surface has them.
            lives = [limit for limit in plan.limits if limit.name == LIFE]
            life = life_of(self.layout.case, plan.operating_points, self.layout.values(x)) if lives else 0
            misses = {
                limit.column: limit.sign * float(life - self.surfaces[limit.column](x)) + 1e-4 * limit.value
                for limit in lives
                if limit.sign * (life - limit.value) > 0
            }
            if not misses:
                break
            outlook = replace(self, merit=replace(self.merit, margins={**self.merit.margins, **misses}))
        return x

    def is_sound(self, x: np.ndarray) -> bool:
        """Whether the design is predicted to meet every limit and to lose in nothing."""
        return not self.merit.penalty(self.values(x), self.slack)

    def holding(self, x: np.ndarray) -> dict[str, str]:
        """For each factor that a bound or a limit stops at this design, which one."""
        plan, found = self.merit.plan, {}
        for column, (key, bound) in enumerate(plan.bounds.items()):
            if x[column] <= bound.least:
                found[key] = f"lower bound: {bound.why_least}"
            elif x[column] >= bound.most:
                found[key] = f"upper bound: {bound.why_most}"
            elif limit := self._limit_beside(x, column):
                found[key] = f"limit on {noun(limit.name)}: {limit.requirement} ({limit.why})"
        return found

    def _limit_beside(self, x: np.ndarray, column: int) -> Limit | None:
        """The limit that a small step towards a better score would break."""
        size = max(0.2 * self.layout.factors[column].half_range, self.layout.steps[column])
        step = size * (np.arange(len(x)) == column)
        values = self.values(np.array([x, x - step, x + step]))
        score = self.merit.score(values)
        better = int(score.argmax())
        for limit in self.merit.plan.limits if score[better] > score[0] + ROUNDING else ():
            excess = limit.sign * (values[limit.column] - limit.value)
            if excess[better] > max(excess[0], 0) + ROUNDING * abs(limit.value):
                return limit
        return None

    def front(self, also: np.ndarray) -> Front:
        """NSGA-II's front of rounded, possible designs within the limits, and the designs in `also`."""
        plan, layout = self.merit.plan, self.layout
        goals, seed = goals_of(plan), layout.case.simulation.seed % 2**32
        responses = {name: self._on_counts(surface) for name, surface in self.surfaces.items()}
        at_most, at_least = ({m.column: m.value for m in plan.limits if m.sign == s} for s in (1, -1))
        found = [also]
        for wanted in (replace(goals, at_most=at_most, at_least=at_least), goals):
            # No design may meet the limits.
            with suppress(ComputationError):
                found.append(
                    search_front(
                        responses, wanted, self.region, seed=seed, generations=40, size=_FRONT_SIZE
                    ).x
                )
                break
        x = np.unique(tidy(layout.rounded(np.vstack(found), self.region)), axis=0)
        x = x[self.region.contains(x) & [layout.is_possible(layout.values(row)) for row in x]]
        x = x if len(x) else np.unique(layout.points, axis=0)
        x = x[moocore.is_nondominated(goals.costs({n: self.surfaces[n](x) for n in plan.responses}))]
        return front_of(np.vstack([x, also]), self.surfaces, plan, seed)

    def _climbed(self, held: np.ndarray) -> np.ndarray:
        """The best of a sample, then of ever tighter clouds about the best: the worth has kinks and steps."""
        random, width = np.random.default_rng(0), np.subtract(self.region.upper, self.region.lower)
        x = self.region.lower + width * random.uniform(-0.15, 1.15, (1500, len(width)))
        x, best = np.vstack([held, x]), held[None][:0]
        for spread in 0.3 * 0.6 ** np.arange(9):
            x = np.vstack([best, self.layout.rounded(self.region.clip(x), self.region)])
            ranked = x[np.argsort(-self.worth(x), kind="stable")]
            possible = (row for row in ranked if self.layout.is_possible(self.layout.values(tidy(row))))
            best = next(possible, held)[None]
            x = best + spread * width * random.normal(size=(300, len(width))) * random.integers(
                2, size=(300, len(width))
            )
        return tidy(best[0])

    def _settled(self, x: np.ndarray, held: np.ndarray) -> np.ndarray:
        for column in np.flatnonzero(x != held):
            back = np.where(np.arange(len(x)) == column, held, x)
            here, there = self.worth(np.array([x, back]))
            if there >= here - self.doubt(x, back) - ROUNDING and self.layout.is_possible(
                self.layout.values(back)
            ):
                x = back
        return x

    def _unbeaten(self, x: np.ndarray) -> np.ndarray:
        """Each factor moves on where that is a sure gain in one response, and no real loss in another.

        Beside a gain that is already large, the score would give such a gain up for the noise in a small one.
        """
        merit = self.merit
        for column in range(len(x)):
            line = np.tile(x, (_LINE_POINTS, 1))
            line[:, column] = np.linspace(self.region.lower[column], self.region.upper[column], _LINE_POINTS)
            line = tidy(self.layout.rounded(line, self.region))
            own, values, errors = self.values(x), self.values(line), self._errors(x, line)
            allowed = np.isfinite(self.worth(line)) & (
                merit.penalty(values, self.slack) <= merit.penalty(own, self.slack)
            )
            sure = np.zeros(len(line))
            for name in merit.plan.responses.keys() - merit.set_aside.keys():
                gain = sign(merit.plan.responses[name]) * (own[name] - values[name])
                allowed &= gain >= -1.5 * errors[name] - _TRIFLE * abs(own[name])
                sure = np.maximum(sure, (gain - 2 * errors[name]) / (abs(own[name]) or 1))
            for index in np.argsort(-sure, kind="stable"):
                if (
                    allowed[index]
                    and sure[index] > _SURE_GAIN
                    and self.layout.is_possible(self.layout.values(line[index]))
                ):
                    x = line[index]
                    break
        return x

    def _on_counts(self, surface: Surface) -> Callable[[np.ndarray], np.ndarray]:
        """The surface as NSGA-II must see it: counts are whole, and stay in the region when rounded."""

        def response(x: np.ndarray) -> np.ndarray:
            whole = np.where(self.layout.whole, np.round(x), x)
            return np.where(self.region.contains(whole), surface(whole), np.nan)

        return response if self.layout.whole.any() else surface


def front_of(x: np.ndarray, surfaces: Mapping[str, Surface], plan: Plan, seed: int) -> Front:
    """These designs, each once, in the order of the first objective."""
    x, goals = np.unique(x, axis=0), goals_of(plan)
    x = x[np.argsort(goals.costs({name: surfaces[name](x) for name in plan.responses})[:, 0], kind="stable")]
    factors = next(iter(surfaces.values())).factors
    return Front(factors, goals, x, {name: surfaces[name](x) for name in plan.responses}, seed)
