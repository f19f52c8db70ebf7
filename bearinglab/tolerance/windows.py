"""The widest box around a design in which every response meets its limit."""

import itertools
from collections.abc import Callable, Mapping

import numpy as np
import scipy  # Its submodules load on first use, which keeps `bearinglab chain` quick.
from numpy.typing import NDArray

from bearinglab.errors import ComputationError, InputError, suggest
from bearinglab.standards.interval import Interval

Array = NDArray[np.float64]
Predictor = Callable[[Array], Array]

MOST_FACTORS = 5
# Points along each side of a box, by the number of factors: while searching, and for the final check.
_SEARCH_GRID = {1: 33, 2: 9, 3: 5, 4: 3, 5: 3}
_CHECK_GRID = {1: 1001, 2: 101, 3: 21, 4: 11, 5: 7}


def find_window(
    responses: Mapping[str, Predictor],
    around: Mapping[str, float],
    bounds: Mapping[str, tuple[float, float]],
    *,
    at_most: Mapping[str, float] | None = None,
    at_least: Mapping[str, float] | None = None,
    wanted_widths: Mapping[str, float] | None = None,
) -> dict[str, Interval]:
    """The box of greatest volume that holds the design `around`, lies within `bounds`, and meets the limits.

    Volume is the product of the widths, so the answer does not depend on the factors' units.

    Parameters
    ----------
    responses : mapping of str to callable
        Each is a function of an array with one row for each point, and columns in the order of `around`. To
        allow for a surface's uncertainty, pass its confidence bound.
    around : mapping of str to float
        The design: the value of each of 1 to 5 factors, in the factor's own unit.
    bounds : mapping of str to (float, float)
        Least and greatest value that each factor may take.
    at_most : mapping of str to float, optional
        Upper limits of responses, in their own units.
    at_least : mapping of str to float, optional
        Lower limits of responses, in their own units.
    wanted_widths : mapping of str to float, optional
        Widths that factors should get, as far as the limits allow, even if the volume becomes smaller.

    Returns
    -------
    dict of str to Interval
        The least and greatest value of each factor, in its own unit.

    Notes
    -----
    Source: sequential quadratic programming (scipy's SLSQP), checked on a grid.
    """
    limits = [(n, 1, v) for n, v in (at_most or {}).items()] + [
        (n, -1, v) for n, v in (at_least or {}).items()
    ]
    _check(responses, around, bounds, [name for name, _, _ in limits])
    low, high = np.array([bounds[name] for name in around], dtype=float).T
    design = np.array(list(around.values()), dtype=float)
    for name, sign, limit in limits:
        value = float(responses[name](design[None])[0])
        if not sign * (value - limit) <= 0:
            raise ComputationError(
                f"There is no window: {name} is {value:.6g} at the design itself, beyond its limit of {limit:.6g}."
            )

    def excess(unit: Array) -> Array:
        points = low + unit * (high - low)
        columns = [sign * (responses[name](points) - limit) for name, sign, limit in limits]
        return np.column_stack(columns or [np.full(len(unit), -1.0)])

    wanted = np.array([(wanted_widths or {}).get(name, 0.0) for name in around]) / (high - low)
    box = low + _BoxSearch(excess, (design - low) / (high - low), np.minimum(wanted, 1)).widest() * (
        high - low
    )
    return {
        name: Interval(*ends) for name, ends in zip(around, np.clip(box, low, high).T.tolist(), strict=True)
    }


def unit_grid(factors: int, points: int) -> Array:
    """Evenly spaced points of the unit box, its corners among them."""
    return np.array(list(itertools.product(np.linspace(0, 1, points), repeat=factors)))


def _check(
    responses: Mapping[str, Predictor],
    around: Mapping[str, float],
    bounds: Mapping[str, tuple[float, float]],
    limited: list[str],
) -> None:
    if not 1 <= len(around) <= MOST_FACTORS:
        raise InputError(f"A window has 1 to {MOST_FACTORS} factors, not {len(around)}.")
    for name in limited:
        if name not in responses:
            raise InputError(f"There is no response '{name}' to limit. {suggest(name, responses)}")
    for name, value in around.items():
        low, high = bounds.get(name, (np.nan, np.nan))
        if not (low <= value <= high and 0 < high - low < np.inf):
            raise InputError(
                f"{name}: give finite bounds (low, high) that hold the design's value, {value:g}."
            )


class _BoxSearch:
    """Works in the unit box. A box is an array of two rows: its lower and its upper corner."""

    def __init__(self, excess: Predictor, design: Array, wanted: Array) -> None:
        self._wanted = wanted
        self._excess, self._design, factors = excess, design, len(design)
        self._coarse, self._fine = (unit_grid(factors, grid[factors]) for grid in (_SEARCH_GRID, _CHECK_GRID))
        spread = np.nan_to_num(excess(self._coarse), posinf=0, neginf=0).std(axis=0)
        self._scale = np.where(spread > 0, spread, 1)

    def widest(self) -> Array:
        # A design close to a limit has room on some sides only, so a start leans into each corner in turn.
        whole = np.array([np.zeros_like(self._design), np.ones_like(self._design)])
        leaning = [np.sort([self._design, corner], axis=0) for corner in unit_grid(len(self._design), 2)]
        starts = [self._shrunk(box, self._coarse, halvings=10) for box in (whole, *leaning)]
        found = [self._shrunk(self._grown(start, self._coarse), self._coarse) for start in starts]
        best, points = max([*starts, *found], key=self._merit), self._coarse
        # A response can bulge past its limit between the points searched: add the worst one, and search again.
        for _ in range(6):
            worst = np.max(self._over(best, self._fine), axis=1)
            if not worst.max() > 1e-6:
                break
            points = np.vstack([points, self._fine[np.argmax(worst)]])
            best = max(
                self._shrunk(self._grown(best, points), points), self._shrunk(best, points), key=self._merit
            )
        return self._pushed(self._shrunk(best, self._fine))

    def _pushed(self, box: Array) -> Array:
        """The box with each side in turn moved outward for as long as the limits hold."""
        for side, factor in np.ndindex(box.shape):
            stride = 1 / 512
            while stride >= 1 / 512 and box[side, factor] != side:
                wider = box.copy()
                wider[side, factor] = np.clip(box[side, factor] + (2 * side - 1) * stride, 0, 1)
                fits = np.all(self._over(wider, self._fine) <= 0)
                box, stride = (wider, 2 * stride) if fits else (box, stride / 2)
        return box

    def _over(self, box: Array, points: Array) -> Array:
        return self._excess(box[0] + points * (box[1] - box[0])) / self._scale

    def _shrunk(self, box: Array, points: Array, halvings: int = 20) -> Array:
        """The box, pulled towards the design until it meets the limits."""
        good, bad, scale = 0.0, 1.0, 1.0
        for _ in range(halvings):
            if np.all(self._over(self._design + scale * (box - self._design), points) <= 0):
                good = scale
            else:
                bad = scale
            if bad - good < 2e-5:
                break
            # A box that comes from the optimizer misses by a hair, if at all.
            scale = 1 - 1e-5 if scale == 1 else (good + bad) / 2
        return self._design + good * (box - self._design)

    def _grown(self, start: Array, points: Array) -> Array:
        result = scipy.optimize.minimize(
            lambda ends: -self._merit(ends.reshape(2, -1)),
            start.ravel(),
            method="SLSQP",
            bounds=[(0, value) for value in self._design] + [(value, 1) for value in self._design],
            constraints={
                "type": "ineq",
                "fun": lambda ends: -1e-7 - self._over(ends.reshape(2, -1), points).ravel(),
                "jac": lambda ends: -self._slopes(ends.reshape(2, -1), points),
            },
            options={"maxiter": 60, "ftol": 1e-8},
        )
        return result.x.reshape(2, -1) if np.all(np.isfinite(result.x)) else start

    def _slopes(self, box: Array, points: Array) -> Array:
        """Of `_over` by each end of the box, from one call of the responses. Differences point inward."""
        at = box[0] + points * (box[1] - box[0])
        steps = np.where(at > 0.5, -1e-6, 1e-6)
        moved = [at, *(at + steps * axis for axis in np.eye(len(self._design)))]
        here, *there = np.split(self._excess(np.vstack(moved)) / self._scale, len(moved))
        gradient = (np.stack(there, axis=-1) - here[..., None]) / steps[:, None]
        by_end = np.concatenate([gradient * (1 - points[:, None]), gradient * points[:, None]], axis=-1)
        return by_end.reshape(-1, box.size)

    def _merit(self, box: Array) -> float:
        """The logarithm of the volume, less a smooth penalty that sets in just above the wanted widths."""
        widths = np.abs(box[1] - box[0]) + 1e-6
        lack = np.log(np.maximum(1.05 * self._wanted / widths, 1))
        return float(np.sum(np.log(widths) - 50 * lack**2))
