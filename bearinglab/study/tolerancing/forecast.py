"""A design's responses over the whole range of its clearances, with their uncertainty.

They come from a Gaussian process through the runs, because one quadratic does not hold over such a range.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.ndimage import map_coordinates
from scipy.special import ndtri

from bearinglab.study.estimates import sign
from bearinglab.study.limits import life_of
from bearinglab.study.responses import LIFE
from bearinglab.study.rounds import Design
from bearinglab.study.tolerancing.imperfections import Imperfection
from bearinglab.study.tolerancing.survey import Survey, key_of
from bearinglab.surrogate.emulator import Emulator

Array = NDArray[np.float64]

# Bearings with the same clearances differ, by how their parts happen to be arranged. This many standard
# deviations of that are kept clear of a limit, even in the corner of the windows where few bearings lie.
SCATTERS = 2.0
# Cells on each side of the design in which the process is evaluated, and the parts into which each is cut.
_CELLS, _PARTS = 10, 3
# The share of a clearance's range over which the design's own runs say more than the process does.
_NEAR = 0.15


class Forecast:
    """Each response on a grid whose `axes` span the bounds, and have a node at the design.

    `guarded` is the mean at the bad end of its uncertainty and scatter, and signed so that lower is better.
    """

    def __init__(
        self, survey: Survey, imperfections: Mapping[str, Imperfection], confidence_pct: float
    ) -> None:
        self.survey, self.imperfections = survey, imperfections
        self.study, self.design, self.case = survey.study, survey.design, survey.case
        self.clearances, self.bounds = survey.clearances, survey.ranges
        self.axes = {name: self._axis(name) for name in self.bounds}
        self.at_design = tuple(int(np.abs(self.axes[n] - v).argmin()) for n, v in self.clearances.items())
        self.means: dict[str, Array] = {}
        self.guarded: dict[str, Array] = {}
        self._scatter: dict[str, float] = {}
        for name, goal in survey.goals.items():
            mean, standard_error = self._life(name) if self._is_life(name) else self._emulated(name)
            values = survey.of_design[survey.columns[name]]
            # In proportion to the response, unless that is near zero.
            self._scatter[name] = 0.0 if self._is_life(name) else values.std() / (values.abs().mean() or 1)
            margin = ndtri(confidence_pct / 100) * standard_error + SCATTERS * self._scatter[name] * np.abs(
                mean
            )
            self.means[name], self.guarded[name] = mean, sign(goal) * mean + margin

    def mean(self, name: str, values: Mapping[str, ArrayLike]) -> Array:
        """At clearances by name and imperfections by key. What is left out is the design's."""
        columns = np.broadcast_arrays(*(np.asarray(values.get(n, v)) for n, v in self.clearances.items()))
        indices = [
            np.interp(column.ravel(), axis, np.arange(len(axis)))
            for column, axis in zip(columns, self.axes.values(), strict=True)
        ]
        mean = map_coordinates(self.means[name], indices, order=1, mode="nearest").reshape(columns[0].shape)
        mean = mean + sum(
            each.effect(name, values[k]) for k, each in self.imperfections.items() if k in values
        )
        return np.maximum(mean, 0) if self._never_negative(name) else mean

    def bearings(self, name: str, values: Mapping[str, ArrayLike], random: np.random.Generator) -> Array:
        """As `mean`, with the scatter from bearing to bearing."""
        mean = self.mean(name, values)
        found = mean * (1 + self._scatter[name] * random.standard_normal(mean.shape))
        return np.maximum(found, 0) if self._never_negative(name) else found

    def simulated(self, name: str, design: Design) -> float:
        """The mean of the runs of the baseline, or of the design."""
        if self._is_life(name):
            return self._life_at(name, dict(design.factors))
        runs = self.survey.of_design if design is self.design else self.survey.of_baseline
        return float(runs[self.survey.columns[name]].mean())

    def unit(self, name: str, values: ArrayLike) -> Array:
        """A clearance from 0 to 1 over its bounds, by ratios: a small one changes a bearing faster."""
        low, high = self.bounds[name]
        shift = max((high - low) / 30 - low, 0)
        return np.log((np.asarray(values) + shift) / (low + shift)) / np.log((high + shift) / (low + shift))

    def _axis(self, name: str) -> Array:
        (low, high), value = self.bounds[name], self.clearances[name]
        shares = np.linspace(0, 1, _CELLS * _PARTS + 1)[1:] ** 1.8
        sides = [
            value + (end - value) * shares for end in (low, high) if abs(end - value) > 1e-4 * (high - low)
        ]
        return np.unique(np.concatenate([[value], *sides]).clip(low, high))

    def _never_negative(self, name: str) -> bool:
        return bool(self._is_life(name) or self.survey.table[self.survey.columns[name]].min() >= 0)

    def _is_life(self, name: str) -> bool:
        return name.startswith(LIFE)

    def _life_at(self, name: str, values: dict[str, float]) -> float:
        plan, case = self.survey.plan, self.study.case
        if self.survey.columns[name] == LIFE and plan.combine == "worst":
            return min(life_of(case, (point,), values) for point in plan.operating_points)
        return life_of(case, plan.operating_points, values)

    def _life(self, name: str) -> tuple[Array, Array]:
        """Life is a closed form, which only the radial clearance enters."""
        points = [self.survey.point({"radial": value}, 1) for value in self.axes["radial"]]
        lives = [0.0 if self.survey.refusal(p) else self._life_at(name, dict(p.values)) for p in points]
        shape = tuple(map(len, self.axes.values()))
        return np.broadcast_to(np.reshape(lives, (-1, *[1] * (len(shape) - 1))), shape), np.zeros(shape)

    def _emulated(self, name: str) -> tuple[Array, Array]:
        """The mean and its standard error, shifted near the design to match the design's own runs."""
        survey, column = self.survey, self.survey.columns[name]
        runs = survey.table.groupby([key_of(n) for n in self.axes], as_index=False)[column].mean()
        x, y = np.column_stack([self.unit(n, runs[key_of(n)]) for n in self.axes]), runs[column].to_numpy()
        # Like a logarithm, as errors are in proportion, but it passes through zero.
        scale = (
            max(0.05 * np.median(np.abs(y)), 0.1 * abs(survey.required.get(name, 0)), 1e-3 * np.ptp(y)) or 1.0
        )
        emulator = Emulator.fit(x, np.arcsinh(y / scale))
        coarse = np.stack(
            np.meshgrid(*(self.unit(n, a[::_PARTS]) for n, a in self.axes.items()), indexing="ij"), -1
        )
        level, variance = (
            each.reshape(coarse.shape[:-1]) for each in emulator.predict(coarse.reshape(-1, x.shape[1]))
        )
        variance = np.maximum(variance - emulator.variance * emulator.scatter**2, 0)
        centre, own = tuple(index // _PARTS for index in self.at_design), survey.of_design[column]
        near = np.exp(-np.sum((coarse - coarse[centre]) ** 2, axis=-1) / (2 * _NEAR**2))
        level = level + near * (np.arcsinh(own.mean() / scale) - level[centre])
        variance = near**2 * own.var() / len(own) + (1 - near**2) * variance * (scale * np.cosh(level)) ** 2
        mean = scale * np.sinh(level)
        mean = np.maximum(mean, 0) if self._never_negative(name) else mean
        standard_error = np.sqrt(variance) if np.ptp(y) else np.zeros_like(variance)
        return self._refined(mean), self._refined(standard_error)

    def _refined(self, values: Array) -> Array:
        for index, axis in enumerate(self.axes.values()):
            nodes = axis[::_PARTS]
            weights = np.array([np.interp(axis, nodes, row) for row in np.eye(len(nodes))])
            values = np.moveaxis(np.tensordot(values, weights, (index, 0)), -1, index)
        return np.ascontiguousarray(values)
