"""What the runs so far predict for designs as they are made, from the map or from one region's quadratics."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from bearinglab.study.estimates import sign
from bearinglab.study.limits import Limit
from bearinglab.study.plan import Plan
from bearinglab.study.response_map import LifeMap, map_of
from bearinglab.study.rule import NOTABLE_PCT, Rule, excess, set_aside
from bearinglab.study.sampling import RATED_LIFE, WHIRLING, observations
from bearinglab.study.space import Space
from bearinglab.surrogate import Surface
from bearinglab.surrogate.emulator import Array

Gains = Mapping[str, Array]


@dataclass(frozen=True)
class Prediction:
    """For each design, its means over production by column, and what the rule makes of them."""

    means: dict[str, Array]
    gains: dict[str, Array]
    score: Array
    penalty: Array

    def merit(self, rivals: Gains | None = None) -> Array:
        """The score, or else the lead over `rivals`, less the penalty."""
        return (self.score if rivals is None else self.lead(rivals)) - self.penalty

    @property
    def rows(self) -> Array:
        """The gains, with a row for each design."""
        return np.column_stack(list(self.gains.values()))

    def lead(self, rivals: Gains) -> Array:
        """By so many points each design beats every rival in some response: the additive epsilon.

        Further runs may have changed which responses count since the rivals' gains were read.
        """
        leads = [gain[:, None] - rivals[name] for name, gain in self.gains.items() if name in rivals]
        return np.asarray(np.max(leads, axis=0).min(axis=1)) if leads else self.score


class Predictor:
    """From the exploring `runs`. `reference` has the baseline's means, by column."""

    def __init__(
        self, plan: Plan, space: Space, life: LifeMap, runs: pd.DataFrame, reference: Mapping[str, float]
    ) -> None:
        self.plan, self.space, self.life = plan, space, life
        table = observations(runs, plan)
        self.map = map_of(plan, space.scale, table)
        failed = runs.loc[runs["status"] != "ok", list(plan.factors)].to_numpy(dtype=float)
        self._tree = KDTree(space.scale.unit(np.vstack([self.map.x, failed])))
        # The baseline's own runs, moved by what production does to it on the map.
        around, whirling = (
            space.stencil(space.baseline[None]),
            np.round(reference[WHIRLING] * self.map.points),
        )
        on_map = {n: self.map.at(n, around, whirling / self.map.points) for n in self.map.curves}
        own = {name: reference[name] + values - values[0] for name, values in on_map.items()}
        own |= dict.fromkeys([RATED_LIFE, *(m.column for m in plan.limits if m.is_on_life)], life.at(around))
        baseline = {name: float(mean[0]) for name, mean in self._means(own).items()}
        # A baseline next to zero would make any change look huge.
        sizes = {n: max(abs(baseline[n]), float(table[n].abs().median()) / 10) or 1.0 for n in plan.responses}
        self.rule = Rule(plan, baseline | {WHIRLING: reference[WHIRLING]}, sizes, set_aside(plan, self.map))
        # No design needs more room within a limit than the baseline has, if the baseline meets it.
        self._allowed = {
            limit.column: max(float(self._worst(limit, own)[0]), 0.0)
            for limit in plan.limits
            if excess(limit, baseline[limit.column], baseline[limit.column]) <= 0
        }

    def predict(
        self,
        x: Array,
        surfaces: Mapping[str, Surface] | None = None,
        whirling: Array | None = None,
        optimism: float = 0.0,
    ) -> Prediction:
        """By the map, unless `surfaces` are given. `optimism` makes each response so many standard errors better."""
        around = self.space.stencil(x)
        whirling = self.map.whirling(x)[0] if whirling is None else whirling
        values = {RATED_LIFE: self.life.at(around)}
        signs = {name: sign(goal) for name, goal in self.plan.responses.items()}
        for name, worse in (signs | {m.column: m.sign for m in self.plan.limits}).items():
            if name not in self.map.curves:
                values[name] = values[RATED_LIFE]
            elif surfaces:
                values[name] = surfaces[name](around)
            elif optimism:
                values[name] = self.map.at(name, x, whirling, -worse * optimism)[None].repeat(len(around), 0)
            else:
                values[name] = self.map.at(name, around, whirling)
        means = self._means(values) | {WHIRLING: np.broadcast_to(whirling, len(x))}
        worst = {
            m.column: self._worst(m, values) - self._allowed.get(m.column, 0.0) for m in self.plan.limits
        }
        return Prediction(
            means, self.rule.gains(means), self.rule.score(means), self.rule.penalty(means, worst)
        )

    def is_clear(self, x: Array) -> np.ndarray:
        """Whether each design's whole production is clear of a jump in the responses, and of runs that failed."""
        around = self.space.stencil(x)
        _, least, most = self.map.whirling(around)
        least, most, clear = least.min(axis=0), most.max(axis=0), np.full(len(x), True)
        if (unsure := least != most).any():
            for name in self.map.curves.keys() - self.rule.set_aside.keys():
                first, second = (self.map.at(name, x[unsure], kind[unsure]) for kind in (least, most))
                size = self.rule.sizes.get(name) or np.maximum(np.abs(first), 10 * self.map.curves[name].size)
                clear[unsure] &= 100 * np.abs(first - second) <= 2 * NOTABLE_PCT * size
        return np.asarray(clear & (self._tree.query(self.space.scale.unit(x))[1] < len(self.map.x)))

    def share_a_basin(self, first: Array, others: Array) -> np.ndarray:
        """The hill-valley test: no jump, and no notably worse design, lies on the line from `first` to each other."""
        scale, steps = self.space.scale, np.linspace(0, 1, 9)[:, None, None]
        line = scale.natural(scale.unit(first) + steps * (scale.unit(others) - scale.unit(first)))
        x = line.reshape(-1, len(first))
        found = self.predict(x)
        score, whirling, clear = (
            each.reshape(len(steps), -1) for each in (found.score, found.means[WHIRLING], self.is_clear(x))
        )
        level = score.min(axis=0) > np.minimum(score[0], score[-1]) - NOTABLE_PCT
        return np.asarray(level & ((whirling[0] == whirling[-1]) | clear.all(axis=0)))

    def _means(self, values: Mapping[str, Array]) -> dict[str, Array]:
        """Life counts at the design itself, as its limit does."""
        return {
            n: self.space.averaged(each) if n in self.map.curves else each[0] for n, each in values.items()
        }

    def _worst(self, limit: Limit, values: Mapping[str, Array]) -> Array:
        return np.asarray(excess(limit, values[limit.column], np.inf).max(axis=0))
