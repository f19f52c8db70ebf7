"""Factors, and the coding that puts their low and high levels at -1 and +1."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bearinglab.errors import InputError, suggest

# Beyond these, squares and their sums leave the range of a float.
LARGEST, SMALLEST = 1e60, 1e-60
MAX_LEVELS = 50


@dataclass(frozen=True)
class Factor:
    """An input that is varied, with the levels that are coded -1 and +1; or a category with named `levels`.

    In an array of points, a category's level stands as its own number if all its levels are numbers, and else
    as its position from 0. Wherever points are taken, a level may also be given by its name.
    """

    name: str
    low: float
    high: float
    levels: tuple[str, ...] = ()

    @classmethod
    def categorical(cls, name: str, levels: Iterable[object]) -> "Factor":
        """A factor such as a material or a supplier, which has nothing between its levels."""
        names = tuple(str(level).strip() for level in levels)
        if not 2 <= len(names) <= MAX_LEVELS:
            raise InputError(f"{name}: a category needs 2 to {MAX_LEVELS} levels, not {len(names)}.")
        if "" in names or len(set(map(level_key, names))) < len(names):
            raise InputError(f"{name}: each level needs a name of its own, unlike {', '.join(names)}.")
        return cls(name, min(_numbers(names)), max(_numbers(names)), names)

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("A factor needs a name.")
        if not (abs(self.low) < LARGEST and abs(self.high) < LARGEST):
            raise InputError(f"{self.name}: the levels must be finite numbers below {LARGEST:g}.")
        if not self.low < self.high:
            raise InputError(
                f"{self.name}: the low level, {self.low:g}, must be below the high level, {self.high:g}."
            )
        if self.high - self.low < SMALLEST or math.isclose(self.low, self.high, rel_tol=1e-12):
            raise InputError(
                f"{self.name}: the levels are too close to tell apart. Use another unit or origin."
            )

    @property
    def centre(self) -> float:
        return (self.low + self.high) / 2

    @property
    def half_range(self) -> float:
        return (self.high - self.low) / 2


def level_key(level: object) -> str | float:
    """What two spellings of one level share: letter case does not count, and 1.0 is 1."""
    text = " ".join(str(level).casefold().split())
    try:
        number = float(text)
    except ValueError:
        return text
    return number if abs(number) < LARGEST and "_" not in text else text


def category_of(name: str, cells: Iterable[object]) -> Factor:
    """The category whose levels a column holds: numbers in rising order, or else names as they first appear."""
    spellings: dict[Any, object] = {}
    for cell in cells:
        spellings.setdefault(level_key(cell), cell)
    if len(spellings) == 1:
        raise InputError(
            f"{name}: is {spellings.popitem()[1]} in every run, so its effect is unknown. Leave it out."
        )
    keys = sorted(spellings) if all(isinstance(key, float) for key in spellings) else spellings
    return Factor.categorical(name, [spellings[key] for key in keys])


def level_numbers(factor: Factor) -> np.ndarray:
    """The number that stands for each level of a category."""
    return np.array(_numbers(factor.levels))


def level_number(factor: Factor, level: object) -> float:
    """The number that stands for the level of this name."""
    keys = [level_key(own) for own in factor.levels]
    if level_key(level) not in keys:
        raise InputError(f"'{level}' is not a level of {factor.name}. {suggest(str(level), factor.levels)}")
    return _numbers(factor.levels)[keys.index(level_key(level))]


def level_positions(factor: Factor, values: ArrayLike) -> np.ndarray:
    """Which of a category's levels each number stands for."""
    gaps = np.abs(np.asarray(values)[..., None] - level_numbers(factor))
    wrong = ~(gaps.min(axis=-1) <= 1e-12 * max(abs(factor.low), abs(factor.high)))
    if wrong.any():
        raise InputError(
            f"{np.asarray(values)[wrong][0]:g} is not a level of {factor.name}. "
            f"Choose from: {', '.join(factor.levels)}."
        )
    return gaps.argmin(axis=-1)


def named_columns(factors: Sequence[Factor], x: np.ndarray) -> dict[str, np.ndarray]:
    """Points as people read them: a column for each factor, with a category's levels by name."""
    return {
        f.name: np.array(f.levels, dtype=object)[level_positions(f, column)] if f.levels else column
        for f, column in zip(factors, x.T, strict=True)
    }


def named_point(factors: Sequence[Factor], point: np.ndarray) -> dict[str, Any]:
    """One point by its factors' names, with a category's level by name."""
    return {name: column.item() for name, column in named_columns(factors, point[None]).items()}


def point_text(point: dict[str, Any]) -> str:
    """Such as "time = 31.7, cage = brass"."""
    return ", ".join(f"{k} = {v if isinstance(v, str) else format(v, '.6g')}" for k, v in point.items())


def continuous(factors: Sequence[Factor]) -> list[int]:
    """The positions of the factors that are not categories."""
    return [index for index, factor in enumerate(factors) if not factor.levels]


def to_coded(factors: Sequence[Factor], natural: ArrayLike) -> np.ndarray:
    """Points in coded units. The last axis runs over the factors.

    Parameters
    ----------
    factors : sequence of Factor
        The factors, each with its low and high level in its own unit.
    natural : array_like
        Points in the units of the factors.

    Returns
    -------
    ndarray
        The same points, with each low level at -1 and each high level at +1.
    """
    return (as_points(factors, natural) - [f.centre for f in factors]) / [f.half_range for f in factors]


def to_natural(factors: Sequence[Factor], coded: ArrayLike) -> np.ndarray:
    """Points in natural units. The last axis runs over the factors.

    Parameters
    ----------
    factors : sequence of Factor
        The factors, each with its low and high level in its own unit.
    coded : array_like
        Points with each low level at -1 and each high level at +1.

    Returns
    -------
    ndarray
        The same points, in the units of the factors.
    """
    z = as_points(factors, coded)
    # Written so that -1 and +1 give back the levels to the last bit.
    return (1 - z) / 2 * [f.low for f in factors] + (1 + z) / 2 * [f.high for f in factors]


def as_points(factors: Sequence[Factor], values: ArrayLike) -> np.ndarray:
    """`values` as floats whose last axis runs over the factors. A data frame's columns are taken by name."""
    names = [factor.name for factor in factors]
    if hasattr(values, "columns") and set(names) <= set(values.columns):
        values = values[names]  # type: ignore[index]
    named = any(factor.levels for factor in factors) and getattr(values, "dtype", None) != np.float64
    points = np.array(values, dtype=object) if named else np.asarray(values, dtype=float)
    if points.shape[-1:] != (len(factors),):
        raise InputError(
            f"Each point needs one value for each of {', '.join(names)}; got shape {points.shape}."
        )
    for place in np.ndindex(points.shape) if named else ():
        factor, value = factors[place[-1]], points[place]
        # A table holds levels as they are named, also where a name is a number.
        if factor.levels and (isinstance(value, str | bool) or hasattr(values, "columns")):
            points[place] = level_number(factor, value)
    return np.asarray(points, dtype=float)


def check_distinct(names: Sequence[str]) -> None:
    """Refuse a name that is used twice. Tables are read in any letter case, so case does not count."""
    folded = [" ".join(name.casefold().split()) for name in names]
    for index, name in enumerate(folded):
        if name in folded[:index]:
            raise InputError(f"'{names[index]}' is named twice. Each column can be used once.")


def infer_factors(names: Sequence[str], x: np.ndarray) -> tuple[Factor, ...]:
    """The coding of a table of runs: the cube of a central composite design, or else each column's range."""
    for name, column in zip(names, x.T, strict=True):
        if np.ptp(column) == 0:
            raise InputError(
                f"{name}: is {column[0]:g} in every run, so its effect is unknown. Leave it out."
            )
    low, high = x.min(axis=0), x.max(axis=0)
    # A factor that was run at two values only has neither centre nor stars.
    graded = np.array([len(np.unique(column)) > 2 for column in x.T], dtype=bool)
    off_centre = (np.abs(x - (low + high) / 2) > 0.02 * (high - low))[:, graded]
    cube = x[off_centre.all(axis=1)]
    has_stars = (off_centre.sum(axis=1) == 1).any()
    if has_stars and all(len(np.unique(column)) == 2 for column in cube.T):
        low, high = cube.min(axis=0), cube.max(axis=0)
    return tuple(Factor(name, float(a), float(b)) for name, a, b in zip(names, low, high, strict=True))


@lru_cache(maxsize=256)
def _numbers(levels: tuple[str, ...]) -> tuple[float, ...]:
    own = tuple(key for key in map(level_key, levels) if isinstance(key, float))
    return own if len(own) == len(levels) else tuple(map(float, range(len(levels))))


def factor_levels(factors: Sequence[Factor]) -> dict[str, Any]:
    """Each factor's low and high level, or a category's levels, as the JSON of a command gives them."""
    return {f.name: {"levels": f.levels} if f.levels else {"low": f.low, "high": f.high} for f in factors}
