"""Plausible rolling elements for a bearing that is known only from a catalogue."""

import itertools
import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

from bearinglab.standards.load_ratings import (
    LONGEST_RATED_ROLLER,
    ball_capacity,
    ball_static_factor,
    roller_capacity,
    roller_static_capacity,
)

MOST_ELEMENTS = 400
EFFECTIVE_SHARE = 0.9
# How far a catalogue's ratings stray from the standards' formulas: makers raise C by up to a fifth.
_SPREAD_OF_C, _SPREAD_OF_C0 = 0.1, 0.005
# Assumed sizes are printed to five digits.
_AS_PRINTED = 1e-4


class Catalogue(NamedTuple):
    """What is known from outside. A capacity that was not given is None."""

    section_mm: float  # outside diameter - bore
    width_mm: float
    pitch_mm: float
    room_mm: float  # the element's diameter at which a raceway would leave its ring
    dynamic_N: float | None
    static_N: float | None


def elements_that_fit(pitch_mm: float, spacing_mm: float) -> int:
    """How many centres fit on the pitch circle, more than `spacing_mm` apart."""
    return math.ceil(math.pi / math.asin(min(spacing_mm / pitch_mm, 1))) - 1


@lru_cache  # A study makes thousands of cases of one bearing.
def guess_rollers(
    known: Catalogue, light: bool, diameter: float | None, count: int | None, effective: float | None
) -> tuple[float, int, float]:
    """Diameter, number and effective length, keeping those that are not None. `light` is series 10.

    With a capacity, they are the sizes nearest to the usual ones that give it by the standards' formulas.
    """
    return _completed(partial(_fit_rollers, known, light), (diameter, count, effective))


@lru_cache
def guess_balls(known: Catalogue, diameter: float | None, count: int | None) -> tuple[float, int]:
    """Diameter and number, keeping those that are not None, as `guess_rollers` does."""
    return _completed(partial(_fit_balls, known), (diameter, count))


def _completed(fit: Callable[..., tuple[Any, ...]], given: tuple[Any, ...]) -> Any:
    """The sizes that were given, and the rest from `fit`. A size that `fit` finds anyway does not constrain it.

    So a guessed size can be typed into the case, and the other sizes stay as they were.
    """
    known = [index for index, value in enumerate(given) if value]
    for held in itertools.chain.from_iterable(
        itertools.combinations(known, n) for n in range(len(known) + 1)
    ):
        found = fit(*(value if index in held else None for index, value in enumerate(given)))
        if all(math.isclose(found[index], given[index], rel_tol=_AS_PRINTED) for index in known):
            break
    return tuple(value or guess for value, guess in zip(given, found, strict=True))


def _fit_rollers(
    known: Catalogue, light: bool, diameter: float | None, count: int | None, effective: float | None
) -> tuple[float, int, float]:
    whole = (0.5 if light else 0.65) * known.width_mm

    def usual_length(d: float) -> float:
        return effective or EFFECTIVE_SHARE * min(whole, LONGEST_RATED_ROLLER * d)

    def usual_count(d: float) -> int:
        return count or min(max(elements_that_fit(known.pitch_mm, 1.2 * d), 3), MOST_ELEMENTS)

    def length(d: float, z: int) -> float:
        usual = usual_length(d)
        if effective:
            return effective
        if known.static_N:
            wanted = usual * known.static_N / roller_static_capacity(known.pitch_mm, d, z, usual)
        else:
            wanted = usual * (known.dynamic_N / roller_capacity(known.pitch_mm, d, z, usual)) ** (9 / 7)
        return float(min(max(wanted, 0.5 * usual), EFFECTIVE_SHARE * 0.8 * known.width_mm))

    def cost(size: tuple[float, int, float]) -> float:
        d, z, long = size
        return _squares(
            (roller_capacity(known.pitch_mm, *size), known.dynamic_N, _SPREAD_OF_C),
            (roller_static_capacity(known.pitch_mm, *size), known.static_N, _SPREAD_OF_C0),
            (d, (0.24 if light else 0.27) * known.section_mm, 0.05),
            (z, usual_count(d), 0.1),
            (long, usual_length(d), 0.1),
        )

    usual = diameter or known.section_mm / 4
    sizes = []
    if known.dynamic_N or known.static_N:
        for d in [diameter] if diameter else [known.section_mm * step / 200 for step in range(40, 59)]:
            counts = {count or max(round(usual_count(d) * share), 3) for share in (1, 0.94, 0.88, 0.82, 0.75)}
            sizes += [(d, z, length(d, z)) for z in sorted(counts) if _fits(known, d, z)]
    return min(sizes, key=cost, default=(usual, usual_count(usual), usual_length(usual)))


def _fit_balls(known: Catalogue, diameter: float | None, count: int | None) -> tuple[float, int]:
    def usual_count(d: float) -> int:
        # A bearing without a filling slot takes balls over a little more than half of its circle.
        half_turns = math.pi / 2 / math.asin(min(d / known.pitch_mm, 1))
        return count or min(max(round(1 + 1.05 * half_turns), 3), MOST_ELEMENTS)

    def cost(size: tuple[float, int]) -> float:
        d, z = size
        return _squares(
            (ball_capacity(known.pitch_mm, d, z), known.dynamic_N, 0.3 * _SPREAD_OF_C),
            (ball_static_factor(d / known.pitch_mm) * z * d**2, known.static_N, 2 * _SPREAD_OF_C0),
            (d, usual, 0.1),
            (z, usual_count(d), 0.05),
        )

    usual = diameter or min(0.3 * known.section_mm, 0.75 * known.width_mm)
    sizes = []
    if known.dynamic_N or known.static_N:
        for d in [diameter] if diameter else [usual * step / 100 for step in range(70, 116)]:
            counts = {count or max(usual_count(d) + more, 3) for more in (-1, 0, 1)}
            sizes += [(d, z) for z in sorted(counts) if _fits(known, d, z) and d < known.width_mm]
    return min(sizes, key=cost, default=(usual, usual_count(usual)))


def _fits(known: Catalogue, diameter: float, count: int) -> bool:
    return diameter < 0.9 * known.room_mm and count <= elements_that_fit(known.pitch_mm, 1.1 * diameter)


def _squares(*terms: tuple[float, float | None, float]) -> float:
    """The sum of squared relative misses, for terms of (value, aim, spread) that have an aim."""
    return sum((math.log(value / aim) / spread) ** 2 for value, aim, spread in terms if aim)
