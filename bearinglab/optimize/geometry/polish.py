"""The gradient method: SLSQP on the dimensions, for one number of rolling elements at a time."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize

from bearinglab.optimize.geometry.space import Array, GeometrySpace

# The slack that every constraint keeps. It costs a few millionths of the capacity.
INSIDE = 1e-6
_STEP = 1e-6


def polish(
    space: GeometrySpace, start: Array, objective: str, least_film: float | None = None
) -> Array | None:
    """The best design with `start`'s count, or None if the method ends outside the constraints."""

    def figures(designs: Array) -> Array:
        columns = [np.log(space.merit(objective, designs)), space.slack(designs) - INSIDE]
        if least_film is not None:
            columns.append(np.log(space.merit("film", designs) / least_film))
        return np.column_stack(columns)

    low, high = space.bounds()
    low[0] = high[0] = start[0]
    design = _maximize(figures, start, low, high)
    return design if (figures(design[None])[0, 1:] > -INSIDE / 2).all() else None


def most_inside(
    space: GeometrySpace, low: Array, high: Array, rules: list[int] | None = None
) -> tuple[Array, float]:
    """The design in a box that keeps furthest from the nearest of the `rules`, and its slack there."""
    columns = slice(None) if rules is None else rules

    def figures(points: Array) -> Array:
        level = points[:, -1:]
        return np.hstack([level, space.slack(points[:, :-1])[:, columns] - level])

    middle = (low + high) / 2
    level = min(float(space.slack(middle[None])[0, columns].min()), 0.0)
    # Well inside is far enough: stopping there saves most of the steps.
    point = _maximize(figures, np.append(middle, level), np.append(low, level - 1), np.append(high, 0.01))
    return point[:-1], float(space.slack(point[None, :-1])[0, columns].min())


def _maximize(figures: Callable[[Array], Array], start: Array, low: Array, high: Array) -> Array:
    """Maximize the first column of `figures` while the others stay positive."""
    free = high > low
    spans = np.diag(high - low)[free]
    probes = np.vstack([np.zeros(len(spans)), _STEP * np.eye(len(spans)), -_STEP * np.eye(len(spans))])

    @lru_cache(maxsize=2)
    def values_and_slopes(point: tuple[float, ...]) -> tuple[Array, Array]:
        # One call on an array of probes costs little more than a call on one design.
        rows = figures(low + (np.array(point) + probes) @ spans)
        forward, backward = np.split(rows[1:], 2)
        return rows[0], np.ascontiguousarray((forward - backward).T) / (2 * _STEP)

    result = minimize(
        lambda x: -values_and_slopes(tuple(x))[0][0],
        np.clip((start - low)[free] / (high - low)[free], 0, 1),
        jac=lambda x: -values_and_slopes(tuple(x))[1][0],
        method="SLSQP",
        bounds=[(0, 1)] * len(spans),
        constraints={
            "type": "ineq",
            "fun": lambda x: values_and_slopes(tuple(x))[0][1:],
            "jac": lambda x: values_and_slopes(tuple(x))[1][1:],
        },
        options={"ftol": 1e-11, "maxiter": 60},
    )
    # SLSQP stops a rounding error short of a bound that it rests on.
    return np.clip(low + np.round(result.x, 12) @ spans, low, high)
