"""A design's responses over the whole range of its clearances, with their uncertainty.

They come from the study's kind of map, with further runs, because one quadratic does not hold over such a range.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.ndimage import map_coordinates
from scipy.special import ndtri

from bearinglab.study.estimates import sign
from bearinglab.study.limits import life_of
from bearinglab.study.production import key_of
from bearinglab.study.response_map import ResponseMap
from bearinglab.study.responses import LIFE
from bearinglab.study.rounds import Design
from bearinglab.study.space import Scale
from bearinglab.study.tolerancing.imperfections import Imperfection
from bearinglab.study.tolerancing.survey import Survey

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
        self._errors = float(ndtri(confidence_pct / 100))
        self._map = ResponseMap(
            Scale(*np.transpose(list(self.bounds.values()))),
            [key_of(name) for name in self.axes],
            survey.table,
            {
                c: survey.required.get(name, 0.0)
                for name, c in survey.columns.items()
                if not self._is_life(name)
            },
            len(survey.plan.operating_points),
        )
        for name, goal in survey.goals.items():
            mean, margin = self._life(name) if self._is_life(name) else self._emulated(name)
            values = survey.of_design[survey.columns[name]]
            # In proportion to the response, unless that is near zero.
            self._scatter[name] = 0.0 if self._is_life(name) else values.std() / (values.abs().mean() or 1)
            margin = margin + SCATTERS * self._scatter[name] * np.abs(mean)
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
        """A clearance from 0 to 1 over its bounds, as on the study's map."""
        return Scale(*np.array(self.bounds[name])).unit(np.asarray(values, dtype=float))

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
        """The mean, which near the design is shifted to match the design's own runs, and a margin for its error.

        Where the cage may run in either kind of motion, the margin reaches to the worse one.
        """
        column, found = self.survey.columns[name], self._map
        worse, own = sign(self.survey.goals[name]), self.survey.of_design[column]
        x = np.stack(np.meshgrid(*(axis[::_PARTS] for axis in self.axes.values()), indexing="ij"), -1)
        centre = tuple(index // _PARTS for index in self.at_design)
        likely, *either = found.whirling(x)
        mean = found.at(column, x, likely)
        bad = worse * found.at(column, x, either[0], worse * self._errors)
        if (unsure := either[0] != either[1]).any():
            other = worse * found.at(column, x[unsure], either[1][unsure], worse * self._errors)
            bad[unsure] = np.maximum(bad[unsure], other)
        unit = found.scale.unit(x)
        near = np.exp(-np.sum((unit - unit[centre]) ** 2, axis=-1) / (2 * _NEAR**2))
        margin = np.hypot(near * self._errors * own.sem(), np.sqrt(1 - near**2) * (bad - worse * mean))
        mean = mean + near * (own.mean() - mean[centre])
        mean = np.maximum(mean, 0) if self._never_negative(name) else mean
        return self._refined(mean), self._refined(margin if np.ptp(self.survey.table[column]) else 0 * margin)

    def _refined(self, values: Array) -> Array:
        for index, axis in enumerate(self.axes.values()):
            nodes = axis[::_PARTS]
            weights = np.array([np.interp(axis, nodes, row) for row in np.eye(len(nodes))])
            values = np.moveaxis(np.tensordot(values, weights, (index, 0)), -1, index)
        return np.ascontiguousarray(values)
