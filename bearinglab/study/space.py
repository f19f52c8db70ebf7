"""The factors' space within their bounds: its scale, the room that production needs, and boxes within it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.stats import qmc

from bearinglab.study.composite import Layout, corner_count, tidy
from bearinglab.study.plan import Plan
from bearinglab.surrogate.emulator import Array

# A region reaches this many times as far as production scatters, so that the design can move within it.
_LEAST_REACH = 1.5


class Scale:
    """From 0 to 1 between two ends, in ratios where a factor is positive: 0.1 is to 0.2 as 0.2 is to 0.4."""

    def __init__(self, lower: Array, upper: Array, whole: np.ndarray | bool = False) -> None:
        self.lower, self.upper = lower, upper
        self.by_ratio = (lower >= 0) & ~np.asarray(whole)
        # Keeps an end near zero from drawing every run towards it.
        self.shift = np.maximum(upper / 30 - lower, 0)
        self._start, self._width = self._warped(lower), self._warped(upper) - self._warped(lower)

    def unit(self, x: Array) -> Array:
        return np.asarray((self._warped(x) - self._start) / self._width)

    def natural(self, unit: Array) -> Array:
        warped = self._start + unit * self._width
        return np.where(self.by_ratio, np.exp(np.where(self.by_ratio, warped, 0)) - self.shift, warped)

    def _warped(self, x: Array) -> Array:
        least = (self.lower + self.shift) / 10
        return np.where(self.by_ratio, np.log(np.maximum(x + self.shift, np.maximum(least, 1e-300))), x)


def scale_of(plan: Plan, whole: np.ndarray) -> Scale:
    lower, upper = np.transpose([(bound.least, bound.most) for bound in plan.bounds.values()])
    return Scale(lower, upper, whole)


class Space:
    """A design may be chosen from `least` to `most`: within the bounds, by the room that production needs.

    Where the baseline has less room, a design needs no more.
    """

    def __init__(self, first: Layout, plan: Plan) -> None:
        self.first, self.scale = first, scale_of(plan, first.whole)
        self.baseline = np.array([first.case.value(key) for key in plan.factors], dtype=float)
        found = [plan.scatter.get(key) for key in plan.factors]
        self.std, self.room = np.transpose([(each.std, each.room) if each else (0, 0) for each in found])
        # The first levels say where to look, and not what can be made.
        inset = self.room * [bound.why_least != "study.hold_levels" for bound in plan.bounds.values()]
        least, most = inside(self.scale.lower, self.scale.upper, inset, self.baseline)
        low, high = self.rounded(least, np.ceil), self.rounded(most, np.floor)
        self.least = np.where((least == self.baseline) | (low > high), least, low)
        self.most = np.where((most == self.baseline) | (low > high), most, high)
        self._seed = first.case.simulation.seed

    def stencil(self, x: Array) -> Array:
        """Each design, then its neighbours at the ends of production, along a new first axis."""
        steps = np.diag(self.room)[self.room > 0]
        return np.asarray(x + np.vstack([np.zeros_like(self.room), steps, -steps])[:, None])

    def averaged(self, values: Array) -> Array:
        """From values on the stencil, the mean over production. It is exact for a quadratic."""
        weights = np.tile((self.std[self.room > 0] / self.room[self.room > 0]) ** 2 / 2, 2)
        return np.asarray(values[0] + weights @ (values[1:] - values[0]))

    def rounded(self, x: Array, whole: Callable[[Array], Array] = np.round) -> Array:
        """To three digits, or more within narrow bounds, and counts to whole numbers."""
        size = np.minimum(np.abs(x) + 1e-12, self.scale.upper - self.scale.lower)
        steps = np.where(self.first.whole, 1, 10 ** (np.floor(np.log10(size)) - 2))
        return tidy(np.clip(whole(np.round(x / steps, 6)) * steps, self.scale.lower, self.scale.upper))

    def around(self, centre: Array, reach: Array) -> Layout:
        """A box that reaches so far from `centre`, on the unit scale. Where it would cross a bound, it slides back."""
        scale, whole = self.scale, self.first.whole
        middle = np.clip(scale.unit(centre), reach, 1 - reach)
        needed = np.where(whole, 1, _LEAST_REACH * self.room)
        near = np.clip(centre, scale.lower + needed, scale.upper - needed)
        low = np.minimum(scale.natural(middle - reach), near - needed)
        high = np.maximum(scale.natural(middle + reach), near + needed)
        step = np.where(whole, 1.0, 10.0 ** np.floor(np.log10((high - low) / 8)))
        low = np.maximum(np.floor(np.round(low / step, 6)) * step, scale.lower)
        high = np.minimum(np.ceil(np.round(high / step, 6)) * step, scale.upper)
        levels = dict(
            zip(self.first.levels, zip(tidy(low).tolist(), tidy(high).tolist(), strict=True), strict=True)
        )
        return replace(self.first, levels=levels, kind="face-centred")

    def composite(self, layout: Layout) -> Array:
        """A face-centred composite on the box."""
        x, count = np.unique(layout.points, axis=0), len(layout.levels)
        low, high = np.transpose(list(layout.levels.values()))
        corners = np.flatnonzero(((x == low) | (x == high)).all(axis=1))
        x = np.delete(
            x, np.random.default_rng(self._seed).permutation(corners)[corner_count(count) :], axis=0
        )
        if count <= 2:  # three levels of so few factors would leave no run to show lack of fit
            x = np.vstack([x, 0.75 * low + 0.25 * high, 0.25 * low + 0.75 * high])
        return x

    def possible(self, x: Array, known: Array) -> list[dict[str, float]]:
        """Each row by key. One that no bearing can have is drawn towards the `known` design, or left out."""
        points = []
        for row in x:
            for pull in (0, 0.3, 0.6):
                moved = row + pull * (known - row)
                values = self.first.values(tidy(np.where(self.first.whole, np.round(moved), moved)))
                if self.first.is_possible(values):
                    points.append(values)
                    break
        return points


def even_sample(count: int, factors: int) -> Array:
    """Halton points from a little below 0 to a little above 1. Clipped, they cover the faces too."""
    return np.asarray(1.2 * qmc.Halton(factors, scramble=False).random(count) - 0.1)


def inside(lower: Array, upper: Array, room: Array, allowed: Array) -> tuple[Array, Array]:
    """A box drawn in by `room` on each side, but not past the point `allowed` if the box holds that."""
    room = np.minimum(room, (upper - lower) / 2)
    held = (lower <= allowed) & (allowed <= upper)
    least = np.where(held, np.minimum(lower + room, allowed), lower + room)
    most = np.where(held, np.maximum(upper - room, allowed), upper - room)
    return tidy(least), tidy(most)


def span(space: Space, allowed: Callable[[Array], np.ndarray]) -> Array:
    """On the unit scale, the ends between which each factor by itself is `allowed`, from the baseline.

    They hold the baseline's own production too.
    """
    scale, line = space.scale, np.linspace(0, 1, 201)
    home = np.clip(space.baseline, scale.lower, scale.upper)
    ends = scale.unit(np.clip([home - space.room, home + space.room], scale.lower, scale.upper))
    for column in range(len(home)):
        unit = np.where(np.arange(len(home)) == column, line[:, None], scale.unit(home))
        good = line[allowed(scale.natural(unit))]
        good = good if len(good) > 1 else line
        ends[:, column] = min(ends[0, column], good[0]), max(ends[1, column], good[-1])
    return ends
