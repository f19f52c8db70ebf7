"""Factorial, central composite, Box-Behnken and Latin hypercube designs. The only module that imports pyDOE3."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np
from pyDOE3 import bbdesign, ccdesign, fracfact
from scipy.stats import qmc

from bearinglab.doe.design import MAX_RUNS, Design
from bearinglab.doe.factors import Factor, check_distinct, continuous, level_numbers
from bearinglab.errors import InputError, suggest

MAX_FACTORS = 8
MAX_CENTRE_RUNS = 1000
_ALPHAS = ("rotatable", "face-centred", "inscribed", "orthogonal", "orthogonal-blocks")
# The usual fractions of highest resolution, by (factors, runs): the products that give the added factors.
_FRACTIONS = {
    (5, 8): "ab ac",
    (6, 8): "ab ac bc",
    (6, 16): "abc bcd",
    (7, 8): "ab ac bc abc",
    (7, 16): "abc bcd acd",
    (7, 32): "abcd abde",
    (8, 16): "bcd acd abc abd",
    (8, 32): "abc abd bcde",
    (8, 64): "abcd abef",
} | {(k, 2 ** (k - 1)): "abcdefg"[: k - 1] for k in range(3, MAX_FACTORS + 1)}


def factorial(
    factors: Sequence[Factor], runs: int | None = None, *, centre_runs: int | None = None, blocks: int = 1
) -> Design:
    """Every factor at its two levels, in all combinations or in a fraction of `runs`, and centre runs.

    The centre runs test for curvature. They are made at each combination of the categories' levels: by
    default 4 or more in all. A category of more than two levels repeats the design at each of them.

    Parameters
    ----------
    factors : sequence of Factor
        The factors, each with its low and high level in its own unit.
    runs : int, optional
        The number of corners of a fraction, a power of 2. Default: all corners.
    centre_runs : int, optional
        The number of centre runs.
    blocks : int
        Days, batches or rigs over which the runs are split.

    Returns
    -------
    Design
        The runs in standard order. `table()` gives them in natural units.
    """
    _count(factors)
    paired = [index for index, factor in enumerate(factors) if len(factor.levels) <= 2]
    k = len(paired)
    cube = _corners(k, runs)
    whole = len(cube) == 2**k
    possible = [1]
    if whole and k >= 3:
        possible.append(2)
    if whole and k >= 5:
        possible.append(4)
    _check_blocks(blocks, possible, f"a {'' if whole else 'fractional '}factorial of {k} two-level factors")
    centres = np.array(list(product(*([-1.0, 1.0] if factors[i].levels else [0.0] for i in paired))))
    if not continuous(factors):
        if centre_runs:
            raise InputError("centre runs: a design of categories alone has no centre. Leave them out.")
        centre_runs = 0
    elif centre_runs is None:
        centre_runs = blocks * math.ceil(4 / blocks / _combinations(factors))
    _check_centre_runs(centre_runs)
    centre_blocks = np.repeat(np.arange(centre_runs) % blocks + 1, len(centres))
    return _design(
        "factorial" if whole else "fractional factorial",
        factors,
        np.vstack([cube, *[centres] * centre_runs]),
        ["factorial"] * len(cube) + ["centre"] * len(centre_blocks),
        np.concatenate([_cube_blocks(cube, blocks), centre_blocks]),
        varied=paired,
    )


def central_composite(
    factors: Sequence[Factor], alpha: str | float = "rotatable", *, centre_runs: int = 6, blocks: int = 1
) -> Design:
    """A full two-level cube, two star points for each factor, and centre runs.

    `alpha` is a number, or rotatable, face-centred, inscribed (rotatable, shrunk until the stars are at the
    levels), orthogonal (the centred columns of a quadratic are) or orthogonal-blocks. With blocks, the last
    holds the stars, the others share the cube, and the centre runs are dealt out among all. The design is
    repeated at each combination of the categories' levels.

    Parameters
    ----------
    factors : sequence of Factor
        The factors, each with its low and high level in its own unit.
    alpha : str or float
        The star distance, by name or in coded units.
    centre_runs : int
        The number of centre runs.
    blocks : int
        Days, batches or rigs over which the runs are split.

    Returns
    -------
    Design
        The runs in standard order. `table()` gives them in natural units.
    """
    k = _count(factors)
    if not k:
        raise InputError("A central composite needs a factor that is not a category. Use a factorial.")
    _check_centre_runs(centre_runs)
    points = ccdesign(k, center=(0, 0), face="faced") if k > 1 else np.array([[-1.0], [1], [-1], [1]])
    cube, stars = points[: 2**k], points[2**k :]
    centre_blocks = np.arange(centre_runs) % max(blocks, 1) + 1
    possible = [1, 2]
    if k >= 3:
        possible.append(3)
    if k >= 5:
        possible.append(5)
    _check_blocks(blocks, possible, f"a central composite of {k} factors")
    labels = np.concatenate([_cube_blocks(cube, blocks - 1), np.full(2 * k, blocks), centre_blocks])
    distance = _star_distance(alpha, k, centre_runs, labels)
    coded = np.vstack([cube, stars * distance, np.zeros((centre_runs, k))])
    if alpha == "inscribed":
        coded /= distance
    types = ["factorial"] * 2**k + ["axial"] * 2 * k + ["centre"] * centre_runs
    return _design("central composite", factors, coded, types, labels, distance)


def box_behnken(factors: Sequence[Factor], *, centre_runs: int | None = None, blocks: int = 1) -> Design:
    """A two-level square for each pair of factors, and centre runs: three levels, and no corners.

    Blocks are orthogonal to the quadratic. They take 4 or more factors. The design is repeated at each
    combination of the categories' levels.

    Parameters
    ----------
    factors : sequence of Factor
        The factors, each with its low and high level in its own unit.
    centre_runs : int, optional
        The number of centre runs. Default: 3 to 6, by the number of factors.
    blocks : int
        Days, batches or rigs over which the runs are split.

    Returns
    -------
    Design
        The runs in standard order. `table()` gives them in natural units.
    """
    k = _count(factors)
    if k < 3:
        raise InputError(
            "A Box-Behnken design needs 3 or more factors, categories apart. Use a face-centred central composite."
        )
    edges = bbdesign(k, center=0)
    labels = _edge_blocks(edges, blocks)
    if centre_runs is None:
        centre_runs = blocks * math.ceil((3 if k < 5 else 6) / blocks)
    _check_centre_runs(centre_runs)
    coded = np.vstack([edges, np.zeros((centre_runs, k))])
    labels = np.concatenate([labels, np.arange(centre_runs) % blocks + 1])
    return _design("Box-Behnken", factors, coded, ["edge"] * len(edges) + ["centre"] * centre_runs, labels)


def latin_hypercube(
    factors: Sequence[Factor], runs: int | None = None, *, seed: int = 0, blocks: int = 1
) -> Design:
    """One run in each of `runs` equal slices of every factor. By default, twice a quadratic's coefficients.

    Parameters
    ----------
    factors : sequence of Factor
        The factors, each with its low and high level in its own unit.
    runs : int, optional
        The number of points.
    seed : int
        Seed of the random numbers.
    blocks : int
        Days, batches or rigs over which the runs are split.

    Returns
    -------
    Design
        The runs in standard order. `table()` gives them in natural units.
    """
    squares, k = _count(factors), len(factors)
    widths = np.array([len(factor.levels) - 1 if factor.levels else 1 for factor in factors])
    if runs is None:
        runs = int(2 * (1 + widths.sum() + squares) + widths.sum() ** 2 - widths @ widths)
    if not 2 <= runs <= MAX_RUNS:
        raise InputError(f"runs: must be from 2 to {MAX_RUNS}, not {runs}.")
    _check_blocks(blocks, range(1, min(runs // 2, 100) + 1), f"{runs} runs")
    # Swapping to lower the discrepancy pays only where points are few.
    sampler = qmc.LatinHypercube(k, seed=seed, optimization="random-cd" if runs <= 500 and k > 1 else None)
    unit = sampler.random(runs)
    coded = 2 * unit - 1
    for index, factor in enumerate(factors):
        if factor.levels:  # Each level takes an equal share of the slices.
            slices = (unit[:, index] * runs).astype(int)
            coded[:, index] = _coded_levels(factor)[slices * len(factor.levels) // runs]
    labels = np.arange(runs) % blocks + 1
    return _design("Latin hypercube", factors, coded, ["sample"] * runs, labels, varied=range(k))


def _corners(k: int, runs: int | None) -> np.ndarray:
    """The corners of a cube in standard order, or a fraction of them."""
    possible = sorted([2**k, *(size for count, size in _FRACTIONS if count == k)])
    runs = 2**k if runs is None else runs
    if runs not in possible:
        raise InputError(
            f"runs: must be {' or '.join(map(str, possible))} for {k} two-level factors, centre runs apart, "
            f"not {runs}."
        )
    if not k:
        return np.empty((1, 0))
    basic = "abcdefgh"[: runs.bit_length() - 1]
    corners = fracfact(" ".join([*basic, *_FRACTIONS.get((k, runs), "").split()]))
    return corners[np.lexsort(corners[:, : len(basic)].T)]


def _star_distance(alpha: str | float, k: int, centre_runs: int, labels: np.ndarray) -> float:
    cube = 2**k
    if not isinstance(alpha, str):
        if not 0.1 <= alpha <= 10:
            raise InputError(f"alpha: must be from 0.1 to 10, not {alpha:g}.")
        return float(alpha)
    if alpha not in _ALPHAS:
        raise InputError(
            f"alpha: '{alpha}' is neither a number nor a kind of design. {suggest(alpha, _ALPHAS)}"
        )
    if alpha == "orthogonal":
        return math.sqrt((math.sqrt(cube * (cube + 2 * k + centre_runs)) - cube) / 2)
    if alpha == "orthogonal-blocks":
        if labels.max() == 1:
            raise InputError("alpha: orthogonal-blocks needs 2 or more blocks.")
        # Each factor's mean square must be the same among the stars as in the cube.
        with_stars = int((labels == labels.max()).sum())
        return math.sqrt(cube * with_stars / (2 * (len(labels) - with_stars)))
    return 1.0 if alpha == "face-centred" else cube**0.25


def _cube_blocks(cube: np.ndarray, blocks: int) -> np.ndarray:
    """Split the cube on interactions of three or more factors, which no quadratic holds."""
    k = cube.shape[1]
    if blocks == 4:
        first, second = cube[:, : k // 2 + 1].prod(axis=1), cube[:, k // 2 :].prod(axis=1)
        return 1 + (first > 0) + 2 * (second > 0)
    return 1 + (cube.prod(axis=1) > 0) * (blocks == 2)


def _edge_blocks(edges: np.ndarray, blocks: int) -> np.ndarray:
    """Group the pairs of factors so that every factor is varied equally often in each block."""
    k = edges.shape[1]
    rounds = k - 1 if k % 2 == 0 else (k - 1) // 2
    _check_blocks(
        blocks, [n for n in range(1, rounds + 1) if rounds % n == 0], f"a Box-Behnken of {k} factors"
    )
    i, j = np.nonzero(edges)[1].reshape(-1, 2).T
    # An even count plays a round-robin tournament; an odd count is grouped by distance round a circle.
    turn = np.where(j == k - 1, 2 * i, i + j) if k % 2 == 0 else np.minimum(j - i, k - j + i)
    return turn % rounds % blocks + 1


def _check_blocks(blocks: int, possible: Sequence[int], what: str) -> None:
    if blocks not in possible:
        choices = " or ".join(map(str, possible)) if len(possible) < 5 else f"from 1 to {possible[-1]}"
        raise InputError(f"blocks: must be {choices} for {what}, not {blocks}.")


def _check_centre_runs(count: int) -> None:
    if not 0 <= count <= MAX_CENTRE_RUNS:
        raise InputError(f"centre runs: must be from 0 to {MAX_CENTRE_RUNS}, not {count}.")


def _count(factors: Sequence[Factor]) -> int:
    """How many of the factors are not categories."""
    if not 1 <= len(factors) <= MAX_FACTORS:
        raise InputError(f"A design takes 1 to {MAX_FACTORS} factors, not {len(factors)}.")
    check_distinct([factor.name for factor in factors])
    return len(continuous(factors))


def _combinations(factors: Sequence[Factor]) -> int:
    return math.prod(len(factor.levels) or 1 for factor in factors)


def _coded_levels(factor: Factor) -> np.ndarray:
    return (level_numbers(factor) - factor.centre) / factor.half_range


def _design(
    kind: str,
    factors: Sequence[Factor],
    points: np.ndarray,
    types: Sequence[str],
    blocks: np.ndarray,
    alpha: float | None = None,
    varied: Sequence[int] | None = None,
) -> Design:
    """`points` give the factors `varied`, by default all but the categories, and are run at all the others' levels."""
    varied = continuous(factors) if varied is None else list(varied)
    others = [index for index in range(len(factors)) if index not in varied]
    copies = _combinations([factors[index] for index in others])
    if copies * len(points) > MAX_RUNS:
        raise InputError(
            f"The categories' {copies} combinations would take {copies * len(points)} runs, and the most is "
            f"{MAX_RUNS}. Use a Latin hypercube."
        )
    coded = np.empty((copies * len(points), len(factors)))
    coded[:, varied] = np.tile(points, (copies, 1))
    levels = np.array(list(product(*(_coded_levels(factors[index]) for index in others))))
    coded[:, others] = np.repeat(levels, len(points), axis=0)
    blocks = np.tile(blocks, copies)
    order = np.argsort(blocks, kind="stable")
    return Design(
        kind=kind,
        factors=tuple(factors),
        coded=coded[order] + 0.0,  # no negative zeros
        point_types=tuple(types[i % len(points)] for i in order),
        blocks=tuple(blocks[order].tolist()),
        standard_order=tuple(range(1, len(coded) + 1)),
        alpha=alpha,
    )
