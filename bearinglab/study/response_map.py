"""The map: a Gaussian process of each response over the whole range, which smooths over no jump in cage motion."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bearinglab.case.roller_case import Case
from bearinglab.study.composite import Layout
from bearinglab.study.limits import life_of
from bearinglab.study.plan import Plan
from bearinglab.study.sampling import WHIRLING
from bearinglab.study.space import Scale, even_sample
from bearinglab.surrogate.emulator import Array, Emulator

# A kind of motion is ruled out where the map gives it less than this chance.
_UNLIKELY = 0.15
# Exact values of the rating life, for each factor that changes it.
_LIFE_POINTS = 24


@dataclass(frozen=True)
class Curve:
    """One response. It is fitted as arcsinh(value / size): like a logarithm, but it passes through zero."""

    emulator: Emulator
    size: float
    floor: float

    @classmethod
    def fit(cls, inputs: Array, values: Array, limit: float = 0.0) -> "Curve":
        size = (
            max(0.05 * float(np.median(np.abs(values))), 0.1 * abs(limit), 1e-3 * float(np.ptp(values)))
            or 1.0
        )
        return cls(
            Emulator.fit(inputs, np.arcsinh(values / size)), size, 0.0 if values.min() >= 0 else -np.inf
        )

    def at(self, inputs: Array, errors: float = 0.0) -> Array:
        """The mean, moved up by so many of its standard errors."""
        if errors:
            level, variance = self.emulator.predict(inputs)
            level = level + errors * np.sqrt(np.maximum(variance - self.emulator.noise**2, 0))
        else:
            level = self.emulator.mean(inputs)
        return np.maximum(self.size * np.sinh(level), self.floor)

    def noise(self, value: float) -> float:
        """The standard deviation of one run, where the response has this value."""
        return self.emulator.noise * float(np.hypot(value, self.size))


class ResponseMap:
    """Fitted to observations. `motion` tells the share of the operating points at which the cage whirls.

    That share is one more input of each curve, so the two kinds of motion share only what the runs show they do.
    """

    def __init__(
        self,
        scale: Scale,
        keys: Sequence[str],
        table: pd.DataFrame,
        columns: Mapping[str, float],
        points: int,
    ) -> None:
        """`columns` has each response's limit, or zero."""
        self.scale, self.points = scale, points
        self.x, whirling = table[list(keys)].to_numpy(dtype=float), table[WHIRLING].to_numpy(dtype=float)
        self.motion = Emulator.fit(scale.unit(self.x), whirling)
        inputs = self._inputs(self.x, whirling)
        self.curves = {
            name: Curve.fit(inputs, table[name].to_numpy(), limit) for name, limit in columns.items()
        }

    def whirling(self, x: Array) -> tuple[Array, Array, Array]:
        """The likely share at each design, and the least and most that are not ruled out."""
        unit = self.scale.unit(x)
        count = self.points * np.clip(self.motion.mean(unit.reshape(-1, unit.shape[-1])), 0, 1).reshape(
            unit.shape[:-1]
        )
        likely, least, most = np.round(count), np.floor(count + _UNLIKELY), np.ceil(count - _UNLIKELY)
        return likely / self.points, least / self.points, most / self.points

    def at(self, name: str, x: Array, whirling: Array | None = None, errors: float = 0.0) -> Array:
        """A response, in the likely kind of motion unless one is given."""
        whirling = self.whirling(x)[0] if whirling is None else whirling
        return self.curves[name].at(self._inputs(x, whirling), errors).reshape(x.shape[:-1])

    def _inputs(self, x: Array, whirling: Array) -> Array:
        unit = self.scale.unit(x).reshape(-1, x.shape[-1])
        return np.column_stack([unit, np.broadcast_to(whirling, x.shape[:-1]).ravel()])


def map_of(plan: Plan, scale: Scale, table: pd.DataFrame) -> ResponseMap:
    """Of a study's responses, and of those that it limits."""
    limits = {limit.column: limit.value for limit in plan.limits if not limit.is_on_life}
    return ResponseMap(
        scale,
        list(plan.factors),
        table,
        dict.fromkeys(plan.responses, 0.0) | limits,
        len(plan.operating_points),
    )


class LifeMap:
    """The rating life in h over the bounds and a little beyond. It is interpolated between exact values.

    `columns` are the factors that change it, and `emulator` gives its logarithm from those on the unit scale.
    """

    def __init__(self, case: Case, plan: Plan, first: Layout, scale: Scale) -> None:
        def exact(x: Array) -> float:
            values = first.values(np.where(first.whole, np.round(x), x))
            return life_of(case, plan.operating_points, values) if first.is_possible(values) else np.nan

        home = np.array([case.value(key) for key in plan.factors], dtype=float)
        self.scale, self.baseline, each = scale, exact(home), np.eye(len(home), dtype=bool)
        levels = np.transpose(list(plan.factors.values()))
        self.columns = [
            column
            for column, alone in enumerate(each)
            if any(abs(exact(np.where(alone, end, home)) / self.baseline - 1) > 1e-9 for end in levels)
        ]
        self.emulator: Emulator | None = None
        if self.columns:
            unit = np.tile(scale.unit(home), (_LIFE_POINTS * len(self.columns) + 1, 1))
            unit[1:, self.columns] = even_sample(len(unit) - 1, len(self.columns))
            x = np.where(first.whole, np.round(scale.natural(unit)), scale.natural(unit))
            lives = np.array([exact(row) for row in x])
            known = np.isfinite(lives)
            self.emulator = Emulator.fit(scale.unit(x[known])[:, self.columns], np.log(lives[known]))
            self.baseline = float(self.at(home))

    def at(self, x: Array) -> Array:
        """Infinite if the bearing carries no load."""
        if self.emulator is None:
            return np.full(x.shape[:-1], self.baseline)
        unit = self.scale.unit(x).reshape(-1, x.shape[-1])[:, self.columns]
        return np.exp(self.emulator.mean(unit)).reshape(x.shape[:-1])
