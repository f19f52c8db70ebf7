"""The limits, and the windows and imperfections that they leave.

The default limits together give one box. Each response's own box grows through that one and on, and the windows
are what those boxes share. No given limit affects the order of growth, so a wider limit never narrows a window.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import binary_dilation
from scipy.spatial import ConvexHull

from bearinglab.errors import ComputationError
from bearinglab.standards.interval import Interval
from bearinglab.study.estimates import ROUNDING, sign
from bearinglab.study.production import key_of
from bearinglab.study.responses import LIFE
from bearinglab.study.tolerancing.forecast import Array, Forecast
from bearinglab.study.tolerancing.imperfections import harm
from bearinglab.study.tolerancing.limits import ResponseLimit, Source
from bearinglab.study.tolerancing.survey import Windows
from bearinglab.tolerance.growth import Box, BoxGrowth, grow, largest_in, largest_on_face

FAILED_RUNS = "bound: beyond it the bearing could not be simulated"
_PER_MM = 10_000
# Radial width counts this many times, since it is the dearest to give up.
_RADIAL_WEIGHT = 3.0
# A gain below the first share is none. A relaxed limit leaves the second, so that a flat response has room too.
_LEAST_GAIN, _LEAST_ROOM = 0.01, 0.001
_SMALL_LOSS = 0.05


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
        self._anchor = forecast.at_design
        self._core, self._half_core = self._core_box(ordinary), self._core_box(ordinary, 0.5)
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
                    worse * baseline >= largest_in(forecast.guarded[name], self._half_core) + self._fine[name]
                )
        if not kept:
            value, source = worse * relaxed, "relaxed"
        return ResponseLimit(float(value), goal, source, baseline, design)

    def _harm(self, name: str, level: str) -> float:
        found = self._forecast.imperfections.values()
        return sum(harm(self._survey, each, name, getattr(each, level)) for each in found)

    def _core_box(self, ordinary: Mapping[str, float], share: float = 1.0) -> Box:
        """That share of the ordinary widths around the design, slid to stay within the bounds and the limit on life."""
        forecast, box = self._forecast, []
        for (name, axis), index in zip(forecast.axes.items(), self._anchor, strict=True):
            nodes = np.arange(len(axis))
            if name == "radial" and LIFE in self._survey.required:
                lives = forecast.means[LIFE].reshape(len(axis), -1)[:, 0]
                if (enough := lives >= self._survey.required[LIFE])[index]:
                    nodes = nodes[binary_dilation(enough)]
            width, (least, most) = share * ordinary[name], axis[nodes[[0, -1]]]
            low = max(min(axis[index] - width / 2, most - width), least)
            first, last = np.searchsorted(axis, [low + 1e-12, low + width])
            box.append((max(int(first) - 1, int(nodes[0])), min(int(last), int(nodes[-1]))))
        return tuple(box)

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
