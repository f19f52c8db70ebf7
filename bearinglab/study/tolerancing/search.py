"""The limits, and the windows and imperfections that they leave.

The default limits together give one box. Each response's own box grows through that one and on, and the windows
are what those boxes share. No given limit affects the order of growth, so a wider limit never narrows a window.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import maximum_filter
from scipy.spatial import ConvexHull

from bearinglab.errors import ComputationError
from bearinglab.standards.interval import Interval
from bearinglab.study.estimates import ROUNDING, sign
from bearinglab.study.responses import LIFE
from bearinglab.study.tolerancing.forecast import Array, Forecast
from bearinglab.study.tolerancing.imperfections import harm
from bearinglab.study.tolerancing.limits import ResponseLimit, Source
from bearinglab.study.tolerancing.survey import Windows, key_of
from bearinglab.tolerance.growth import Box, BoxGrowth, grow, largest_in, largest_on_face

FAILED_RUNS = "bound: beyond it the bearing could not be simulated"
_PER_MM = 10_000
# Radial width counts this many times, since it is the dearest to give up.
_RADIAL_WEIGHT = 3.0
# The shares of an ordinary width that may lie below the design.
_BELOW = (0.5, 0.25, 0.75, 0.0, 1.0)
# A gain below the first share is none. A relaxed limit leaves the second, so that a flat response has room too.
_LEAST_GAIN, _LEAST_ROOM = 0.01, 0.001
_SMALL_LOSS = 0.05
# Nodes of room around the start, where the design itself sits on one of the study's limits.
_ROOM_NODES = 5


@dataclass(frozen=True)
class FoundWindows:
    """The windows grew from `centre`. `ends` says what holds each of their ends.

    `held_by` names the limit, if any, that tightens an imperfection.
    """

    windows: Mapping[str, Interval]
    ends: Mapping[str, tuple[str, str]]
    imperfections: Mapping[str, float]
    held_by: Mapping[str, str | None]
    limits: Mapping[str, ResponseLimit]
    centre: Mapping[str, float]


def by_limit(name: str) -> str:
    return f"limit: {name}"


class WindowSearch:
    """`ordinary` is the width of each running clearance with parts that need no special care."""

    def __init__(self, forecast: Forecast, ordinary: Mapping[str, float]) -> None:
        self._forecast, self._survey = forecast, forecast.survey
        self._fine = {name: self._harm(name, "fine") for name in self._survey.goals}
        self._anchor = self._clear_of_limits()
        useful = [self._useful(name) for name in forecast.axes]
        self._core = self._best_core(ordinary, useful)
        self._scales = [axis / ordinary[name] for name, axis in forecast.axes.items()]
        self._weights = [_RADIAL_WEIGHT if name == "radial" else 1.0 for name in forecast.axes]
        self._defaults = {name: self._default(name) for name in self._survey.goals}
        self._tops, _ = self._ceilings(self._defaults)
        start, joint = tuple((i, i) for i in self._anchor), np.full(tuple(map(len, self._scales)), -1.0)
        for name, top in self._tops.items():
            joint = np.maximum(joint, self._used(name, forecast.guarded[name], top))
        self._joint = grow(joint, start, self._scales, self._weights, 0.0, [self._core]).last(0.0)

    def find(self, given_limits: Mapping[str, float], given: Windows) -> FoundWindows:
        """The windows that meet the limits throughout the given ones, or failing that at the design."""
        limits = {
            name: replace(limit, value=given_limits[name], source="given") if name in given_limits else limit
            for name, limit in self._defaults.items()
        }
        counted = {name: limit for name, limit in limits.items() if limit.counts}
        if len(given) < len(self._forecast.axes):
            self._require_room(counted)
        ceilings, shares = self._ceilings(limits)
        found = self._shared(ceilings, given) or self._shared(ceilings, {})
        if len(given) < len(self._forecast.axes) and not found:
            raise ComputationError(
                "There is no window: the limits leave less than 0.0001 mm around the design. "
                "Loosen one with --limit, or give the windows with --window."
            )
        windows, ends = found or ({}, {})
        windows = {name: given.get(name) or windows[name] for name in self._forecast.axes}
        ends = {name: ("given", "given") if name in given else ends[name] for name in windows}
        allowed, held_by = {}, {}
        for key, each in self._forecast.imperfections.items():
            harmed = [n for n in counted if shares[n] < 1 and harm(self._survey, each, n, each.ordinary)]
            held_by[key] = worst = min(harmed, key=shares.__getitem__, default=None)
            allowed[key] = each.at(shares[worst]) if worst else each.ordinary
        for name in limits.keys() - counted.keys():
            level = self.worst(name, windows) + self._harm(name, "ordinary")
            limits[name] = replace(limits[name], value=sign(limits[name].goal) * level)
        axes = zip(self._forecast.axes.items(), self._anchor, strict=True)
        centre = {name: float(axis[index]) for (name, axis), index in axes}
        return FoundWindows(windows, ends, allowed, held_by, limits, centre)

    def _ceilings(self, limits: Mapping[str, ResponseLimit]) -> tuple[dict[str, float], dict[str, float]]:
        """Each response's ceiling for the clearances, and the share of ordinary imperfections that it leaves.

        Up to half of a response's room goes to the imperfections.
        """
        ceilings, shares = {}, {}
        for name, limit in limits.items():
            if limit.counts:
                ceiling = sign(limit.goal) * limit.value + ROUNDING * abs(limit.value) - self._fine[name]
                wanted = self._harm(name, "ordinary") - self._fine[name]
                reserve = min(wanted, max(ceiling - self._at_anchor(name), 0) / 2)
                ceilings[name], shares[name] = ceiling - reserve, reserve / wanted if wanted else 1.0
        return ceilings, shares

    def _at_anchor(self, name: str) -> float:
        return float(self._forecast.guarded[name][self._anchor])

    def _used(self, name: str, values: Array | float, ceiling: float) -> Array:
        """-1 at the anchor, and 0 at the ceiling."""
        return (np.asarray(values) - ceiling) / max(ceiling - self._at_anchor(name), 1e-12)

    def worst(self, name: str, windows: Windows) -> float:
        """The largest guarded value of a response within the windows."""
        return float(self._forecast.guarded[name][slices(self._forecast, windows)].max())

    def _shared(
        self, ceilings: Mapping[str, float], given: Windows
    ) -> tuple[dict[str, Interval], dict[str, tuple[str, str]]] | None:
        forecast = self._forecast
        if len(given) == len(forecast.axes):
            return None
        start = tuple(
            (part.start, part.stop - 1) if name in given else (index, index)
            for name, part, index in zip(forecast.axes, slices(forecast, given), self._anchor, strict=True)
        )
        boxes = {
            by_limit(name): self._growth(name, start, given).under(top) for name, top in ceilings.items()
        }
        if not self._survey.has_corners:
            boxes[FAILED_RUNS] = grow(self._beyond_runs(), start, self._scales, self._weights, 1e-6).under(
                1e-6
            )
        held = {why: box for why, box in boxes.items() if box is not None}
        if len(held) < len(boxes):
            return None
        whole = np.array([(0, len(axis) - 1) for axis in forecast.axes.values()], dtype=float)
        stacked = np.array([whole, *held.values()])
        shared = np.column_stack([stacked[..., 0].max(axis=0), stacked[..., 1].min(axis=0)])
        inner = tuple((math.ceil(low), math.floor(high)) for low, high in shared)

        def reason(name: str, index: int, side: int) -> str:
            """A bound, or of the limits whose boxes end in this cell the one that is furthest exceeded beyond."""
            if shared[index, side] == whole[index, side]:
                bound = self._survey.bounds[name]
                return f"bound: {(bound.why_least, bound.why_most)[side]}"
            beyond = inner[index][side] + 2 * side - 1
            excesses = {
                by_limit(n): float(
                    self._used(n, largest_on_face(forecast.guarded[n], inner, index, beyond), top)
                )
                for n, top in ceilings.items()
            }
            here = [why for why, box in held.items() if abs(box[index, side] - inner[index][side]) < 1]
            return max(here, key=lambda why: excesses.get(why, 0.0))

        windows, ends = {}, {}
        for index, (name, axis) in enumerate(forecast.axes.items()):
            windows[name] = Interval(*np.interp(shared[index], np.arange(len(axis)), axis).tolist())
            ends[name] = reason(name, index, 0), reason(name, index, 1)
        rounded = rounded_inward({name: window for name, window in windows.items() if name not in given})
        return (rounded, ends) if rounded else None

    def _growth(self, name: str, start: Box, given: Windows) -> BoxGrowth:
        # A given window is not grown: beyond it, the response is as at its ends.
        values = self._forecast.guarded[name]
        for axis, (clearance, (low, high)) in enumerate(zip(self._forecast.axes, start, strict=True)):
            if clearance in given:
                values = values.take(np.arange(values.shape[axis]).clip(low, high), axis)
        top = self._tops.get(name, np.inf)
        return grow(values, start, self._scales, self._weights, top, [self._core, self._joint])

    def _default(self, name: str) -> ResponseLimit:
        """The study's limit, or else the baseline's value. Either is relaxed if the design cannot keep it."""
        forecast, survey = self._forecast, self._survey
        goal, worse = survey.goals[name], sign(survey.goals[name])
        baseline, design = (forecast.simulated(name, each) for each in (survey.study.baseline, survey.design))
        at_design = self._at_anchor(name) + self._fine[name]
        in_core = largest_in(forecast.guarded[name], self._core) + self._fine[name]
        spare = min(self._harm(name, "ordinary") - self._fine[name], in_core - at_design)
        relaxed = max(in_core + spare, worse * design + _LEAST_ROOM * abs(design))
        source: Source
        if name in survey.required:
            value, source = survey.required[name], "study"
            kept = at_design <= worse * value + ROUNDING * abs(value)
        elif name in survey.set_aside:
            value, source, kept = baseline, "set_aside", True
        else:
            value, source = baseline, "baseline"
            sure = worse * design + max(2 * (at_design - worse * design), _LEAST_GAIN * abs(baseline))
            kept = worse * baseline >= min(sure, relaxed)
            # A few per cent are given up, rather than leave under half of an ordinary width.
            if 0 < relaxed - worse * baseline <= _SMALL_LOSS * abs(baseline):
                kept &= (
                    worse * baseline
                    >= largest_in(forecast.guarded[name], self._half_core()) + self._fine[name]
                )
        if not kept:
            value, source = worse * relaxed, "relaxed"
        return ResponseLimit(float(value), goal, source, baseline, design)

    def _half_core(self) -> Box:
        halves = (
            np.searchsorted(axis, (axis[list(ends)] + axis[index]) / 2)
            for axis, ends, index in zip(self._forecast.axes.values(), self._core, self._anchor, strict=True)
        )
        return tuple((int(low), int(high)) for low, high in halves)

    def _harm(self, name: str, level: str) -> float:
        found = self._forecast.imperfections.values()
        return sum(harm(self._survey, each, name, getattr(each, level)) for each in found)

    def _meets(self, name: str) -> Array:
        """Where a limit of the study is met."""
        value = self._survey.required[name]
        ceiling = sign(self._survey.goals[name]) * value + ROUNDING * abs(value) - self._fine[name]
        return np.asarray(self._forecast.guarded[name] <= ceiling)

    def _clear_of_limits(self) -> tuple[int, ...]:
        """The node nearest the design with room within the study's limits. The design, if its runs miss one."""
        forecast, survey = self._forecast, self._survey
        names = [
            name
            for name, value in survey.required.items()
            if name != LIFE
            and sign(survey.goals[name]) * (forecast.simulated(name, survey.design) - value) <= 0
        ]
        near = tuple(slice(max(i - _ROOM_NODES, 0), i + _ROOM_NODES + 1) for i in forecast.at_design)
        if all(self._meets(name)[near].all() for name in names):
            return forecast.at_design
        missed = maximum_filter(~np.all([self._meets(name) for name in names], axis=0), 2 * _ROOM_NODES + 1)
        nodes = np.argwhere(~missed)
        if not len(nodes):
            return forecast.at_design
        distances = sum(
            (forecast.unit(name, axis)[column] - forecast.unit(name, forecast.clearances[name])) ** 2
            for (name, axis), column in zip(forecast.axes.items(), nodes.T, strict=True)
        )
        return tuple(nodes[np.argmin(distances)].tolist())

    def _best_core(self, ordinary: Mapping[str, float], useful: Sequence[tuple[int, int]]) -> Box:
        """Of the boxes of ordinary width that hold the anchor, the one that uses least of the limits' room."""
        forecast, survey, rooms = self._forecast, self._survey, {}
        for name, goal in survey.goals.items():
            if name != LIFE and (name in survey.required or name not in survey.set_aside):
                value = survey.required.get(name, forecast.simulated(name, survey.study.baseline))
                room = sign(goal) * value - self._at_anchor(name)
                rooms[name] = max(room, _LEAST_GAIN * abs(value)) or 1.0

        def used(box: Box) -> float:
            rises = (
                (largest_in(forecast.guarded[n], box) - self._at_anchor(n)) / room
                for n, room in rooms.items()
            )
            return float(sum(rise**2 for rise in rises))

        choices = (
            [_covering(axis, axis[index] - below * ordinary[name], ordinary[name], ends) for below in _BELOW]
            for (name, axis), index, ends in zip(forecast.axes.items(), self._anchor, useful, strict=True)
        )
        boxes = list(itertools.product(*choices))
        # The first is centred, and is kept unless it takes much of the room.
        return boxes[0] if used(boxes[0]) < 0.25 else min(boxes, key=used)

    def _useful(self, clearance: str) -> tuple[int, int]:
        """The nodes that cover the range in which the study's limit of life is met."""
        last = len(self._forecast.axes[clearance]) - 1
        if clearance != "radial" or LIFE not in self._survey.required:
            return 0, last
        meets = self._meets(LIFE).reshape(last + 1, -1)[:, 0]
        nodes = np.flatnonzero(meets)
        return (
            (max(int(nodes[0]) - 1, 0), min(int(nodes[-1]) + 1, last))
            if meets[self._anchor[0]]
            else (0, last)
        )

    def _beyond_runs(self) -> Array:
        """Positive outside the convex hull of the runs."""
        forecast = self._forecast
        runs = np.column_stack([forecast.unit(n, self._survey.table[key_of(n)]) for n in forecast.axes])
        grid = np.meshgrid(
            *(forecast.unit(*each) for each in forecast.axes.items()), indexing="ij", sparse=True
        )
        beyond = np.full(np.broadcast_shapes(*(axis.shape for axis in grid)), -np.inf)
        for *normal, offset in ConvexHull(runs, qhull_options="QJ").equations:
            np.maximum(
                beyond, offset + sum(n * axis for n, axis in zip(normal, grid, strict=True)), out=beyond
            )
        return beyond

    def _require_room(self, limits: Mapping[str, ResponseLimit]) -> None:
        for name, limit in limits.items():
            bound = sign(limit.goal) * (self._at_anchor(name) + self._fine[name])
            if limit.excess(bound) > ROUNDING * abs(limit.value):
                raise ComputationError(
                    f"There is no window in which {name} meets its limit of {limit.value:.6g}: at the design itself "
                    f"it is {limit.design:.6g}, and {bound:.6g} with its uncertainty and its scatter between bearings. "
                    "Loosen the limit, or give the windows with --window.",
                    response=name,
                    limit=limit.value,
                    bound=bound,
                )


def slices(forecast: Forecast, windows: Windows, inner: bool = False) -> tuple[slice, ...]:
    """The nodes that cover the windows, or the `inner` ones. A clearance without a window is taken whole."""
    parts = []
    for name, axis in forecast.axes.items():
        low, high = windows.get(name, forecast.bounds[name])
        first = max(int(np.searchsorted(axis, low + 1e-12)) - 1, 0)
        last = min(int(np.searchsorted(axis, high - 1e-12)), len(axis) - 1)
        if inner and last - first > 1:
            first, last = first + int(axis[first] < low - 1e-12), last - int(axis[last] > high + 1e-12)
        parts.append(slice(first, last + 1))
    return tuple(parts)


def rounded_inward(windows: Windows) -> dict[str, Interval] | None:
    """To a tenth of a micrometre, or None if nothing is left of one."""
    rounded = {
        name: Interval(math.ceil(low * _PER_MM - 1e-6) / _PER_MM, math.floor(high * _PER_MM + 1e-6) / _PER_MM)
        for name, (low, high) in windows.items()
    }
    return rounded if all(low < high for low, high in rounded.values()) else None


def _covering(axis: Array, start: float, width: float, within: tuple[int, int]) -> tuple[int, int]:
    """The nodes that cover a range, slid or cut to stay within two others."""
    least, most = axis[list(within)]
    low = max(min(start, most - width), least)
    first, last = np.searchsorted(axis, [low + 1e-12, low + width])
    return max(int(first) - 1, within[0]), min(int(last), within[1])
