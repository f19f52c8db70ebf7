"""Where a surface is level, and what shape it has there."""

import math
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from bearinglab.doe import Region, to_natural
from bearinglab.doe.factors import named_point
from bearinglab.surrogate.basis import Basis
from bearinglab.surrogate.polynomial import quadratic_form
from bearinglab.surrogate.surface import Surface
from bearinglab.surrogate.terms import is_square

_MOST_COMBINATIONS = 12


@dataclass(frozen=True)
class StationaryPoint:
    """`kind` is minimum, maximum, saddle or ridge: level along a line, whose point nearest the centre is given.

    `eigenvalues` are the curvatures in coded units. `inside` is whether it is in the runs' bounding box.
    """

    point: dict[str, Any]
    kind: str
    response: float
    eigenvalues: tuple[float, ...]
    inside: bool


def stationary_point(surface: Surface) -> StationaryPoint | None:
    """The point of zero slope, or None if there is none, as on a plane or a rising ridge.

    It is also None where each level of a category has a point of its own: see `stationary_points`.

    Parameters
    ----------
    surface : Surface
        A fitted response.

    Returns
    -------
    StationaryPoint or None
        Its place, in the units of the factors, and its kind, such as minimum or saddle.
    """
    return None if _stepped(surface) else _level_point(surface, {})


def stationary_points(surface: Surface) -> list[StationaryPoint]:
    """The point of zero slope at each combination of the categories' levels, if there are 12 or fewer.

    Parameters
    ----------
    surface : Surface
        A fitted response.

    Returns
    -------
    list of StationaryPoint
        Each one's place, in the units of the factors, and its kind.
    """
    steps = _stepped(surface)
    if math.prod(map(len, steps.values())) > _MOST_COMBINATIONS:
        return []
    found = (_level_point(surface, dict(zip(steps, held, strict=True))) for held in product(*steps.values()))
    return [point for point in found if point]


def _stepped(surface: Surface) -> dict[int, np.ndarray]:
    """The values of each category, and of each factor that has two where the others have squares."""
    curved = any(map(is_square, surface.terms))
    values = {index: np.unique(column) for index, column in enumerate(surface.x.T)}
    return {i: own for i, own in values.items() if surface.factors[i].levels or (curved and len(own) == 2)}


def _level_point(surface: Surface, held: dict[int, float]) -> StationaryPoint | None:
    if any(len(term) > 2 for term in surface.terms):
        return None
    factors, basis = surface.factors, Basis(surface.factors, surface.terms)
    x = np.array([held.get(index, factor.centre) for index, factor in enumerate(factors)])
    free = [place for place, owner in enumerate(basis.owners) if owner not in held]
    coefficients = list(surface.coefficients_coded.values())
    slope, whole = quadratic_form(basis.monomials, coefficients, len(basis.variables))
    slope, curvature = (slope + 2 * whole @ basis.values(x))[free], whole[np.ix_(free, free)]
    if not curvature.any():
        return None
    coded, _, rank, _ = np.linalg.lstsq(curvature, -slope / 2, rcond=1e-9)
    if np.linalg.norm(slope + 2 * curvature @ coded) > 1e-6 * (
        np.linalg.norm(slope) + np.linalg.norm(curvature)
    ):
        return None
    eigenvalues = np.linalg.eigvalsh(curvature)
    kind = "minimum" if eigenvalues[0] > 0 else "maximum" if eigenvalues[-1] < 0 else "saddle"
    x[[basis.owners[place] for place in free]] = to_natural([basis.variables[place] for place in free], coded)
    return StationaryPoint(
        point=named_point(factors, x),
        kind=kind if rank == len(free) else "ridge",
        response=float(surface.predict(x)),
        eigenvalues=tuple(eigenvalues.tolist()),
        inside=bool(Region.around(factors, surface.x).contains(x)),
    )
