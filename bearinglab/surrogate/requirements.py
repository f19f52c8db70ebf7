"""What a table of runs must satisfy before it is fitted."""

import math
from collections.abc import Sequence

import numpy as np

from bearinglab.doe import Factor
from bearinglab.doe.factors import LARGEST, SMALLEST, check_distinct, level_positions
from bearinglab.errors import InputError
from bearinglab.surrogate.basis import Basis
from bearinglab.surrogate.terms import Term, aliases, block_matrix, model_terms, term_name

MAX_FACTORS = 20
MAX_BLOCKS = 200
MAX_COEFFICIENTS = 2000


def check_factors(name: str, factors: Sequence[Factor]) -> None:
    """Refuse too many factors, and names that would make two terms read alike."""
    if not 1 <= len(factors) <= MAX_FACTORS:
        raise InputError(f"A surface takes 1 to {MAX_FACTORS} factors, not {len(factors)}.")
    check_distinct([*(factor.name for factor in factors), name])
    names = [term_name(term, factors) for term in model_terms("quadratic", len(factors))]
    clash = next((term for term in names if names.count(term) > 1), None)
    if clash:
        raise InputError(f"'{clash}' names both a factor and another term of the model. Rename the column.")


def check_values(name: str, factors: Sequence[Factor], x: np.ndarray, y: np.ndarray, log: bool) -> None:
    """Refuse numbers that cannot be fitted. NaN in `y` stands for an empty cell."""
    for label, column in [
        *zip((f.name for f in factors), x.T, strict=True),
        (name, np.where(np.isnan(y), 0, y)),
    ]:
        wrong = np.flatnonzero(~(np.abs(column) < LARGEST))
        if len(wrong):
            raise InputError(
                f"{label}: run {wrong[0] + 1} is {column[wrong[0]]:g}. Give a finite number below {LARGEST:g}."
            )
    if np.isnan(y).all():
        raise InputError(f"{name}: has no values. Fill in the column, or leave it out.")
    if 0 < np.nanmax(np.abs(y)) < SMALLEST:
        raise InputError(f"{name}: every value is below {SMALLEST:g}. Use a smaller unit.")
    if log and (y <= 0).any():
        run = int(np.argmax(y <= 0))
        raise InputError(f"{name}: run {run + 1} is {y[run]:g}, which has no logarithm. Fit it without log.")


def obstacle(
    factors: Sequence[Factor], terms: Sequence[Term], x: np.ndarray, blocks: Sequence[str] | None
) -> str | None:
    """Why the runs cannot determine these terms, or None if they can."""
    if blocks and len(set(blocks)) > MAX_BLOCKS:
        raise InputError(
            f"There are {len(set(blocks))} blocks, and the most is {MAX_BLOCKS}. Is it the right column?"
        )
    if absent := levels_run(factors, x, 0):
        return f"no run has {absent[0]}"
    reason = _undetermined(factors, terms, x, block_matrix(blocks, len(x)))
    if reason and (lone := levels_run(factors, x, 1)):
        return f"only one run has {lone[0]} (check its spelling), and {reason}"
    return reason


def levels_run(factors: Sequence[Factor], x: np.ndarray, times: int) -> list[str]:
    """The levels that so many runs have, each as "cage at brass"."""
    return [
        f"{factor.name} at {level}"
        for index, factor in enumerate(factors)
        for position, level in enumerate(factor.levels)
        if (level_positions(factor, x[:, index]) == position).sum() == times
    ]


def _undetermined(
    factors: Sequence[Factor], terms: Sequence[Term], x: np.ndarray, effects: np.ndarray
) -> str | None:
    widths = {
        term_name(term, factors): math.prod(max(len(factors[i].levels) - 1, 1) for i in term)
        for term in terms
    }
    needed = sum(widths.values()) + effects.shape[1]
    if len(x) < needed:
        listed = [name if width == 1 else f"{width} for {name}" for name, width in widths.items()]
        if effects.shape[1]:
            listed.append(f"{effects.shape[1]} for blocks")
        return f"too few runs: {len(x)} for {needed} coefficients ({', '.join(listed)})"
    if needed > MAX_COEFFICIENTS:
        return f"it has {needed} coefficients, and the most is {MAX_COEFFICIENTS}"
    columns = Basis(factors, terms).rows(x)
    names = [name for name, width in widths.items() for _ in range(width)]
    matrix = np.hstack([columns[:, :1], effects, columns[:, 1:]])
    return "; ".join(aliases(matrix, [names[0], *["block"] * effects.shape[1], *names[1:]])) or None
