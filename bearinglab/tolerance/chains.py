"""Worst case, RSS and Monte Carlo of a linear dimension chain."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from bearinglab.errors import InputError
from bearinglab.standards.interval import Interval, exact
from bearinglab.tolerance.links import Link, as_limits, check_links, closing_std, exact_mean, rss, worst_case
from bearinglab.tolerance.proportions import wilson_interval_pct

MOST_SAMPLES = 10**9
_MOST_DRAWS = 2 * 10**10
_CHUNK = 2**15
_BINS = 120


@dataclass(frozen=True)
class MonteCarlo:
    """Statistics of every sample drawn, in mm. The shares in per cent are None without limits.

    The histogram spans six standard deviations either way, and its end bins also hold whatever lies beyond.
    """

    samples: int
    seed: int
    mean: float
    std: float
    min: float
    max: float
    yield_pct: float | None
    yield_ci95_pct: Interval | None
    below_pct: float | None
    above_pct: float | None
    counts: NDArray[np.int64] = field(repr=False, compare=False)
    edges: NDArray[np.float64] = field(repr=False, compare=False)


@dataclass(frozen=True)
class ChainAnalysis:
    """The closing dimension of a chain, in mm. The shares follow `links`, and are NaN if nothing varies."""

    links: tuple[Link, ...]
    limits: Interval | None
    nominal: float
    mean: float
    std: float
    worst_case: Interval
    rss: Interval
    monte_carlo: MonteCarlo
    worst_case_shares_pct: tuple[float, ...]
    variance_shares_pct: tuple[float, ...]

    @property
    def closes(self) -> bool | None:
        """Whether the worst case stays within the limits."""
        return None if self.limits is None else self.limits.holds(self.worst_case)


def analyze_chain(
    links: Sequence[Link],
    limits: tuple[float, float] | None = None,
    *,
    samples: int = 1_000_000,
    seed: int = 0,
) -> ChainAnalysis:
    """Add up a chain of independent parts. One of the `limits` may be infinite.

    Parameters
    ----------
    links : sequence of Link
        The links of the chain, with sizes in mm.
    limits : (float, float), optional
        The limits of the closing dimension, in mm.
    samples : int
        The number of Monte Carlo samples.
    seed : int
        Seed of the random numbers.

    Returns
    -------
    ChainAnalysis
        The closing dimension in mm, by worst case, root sum of squares and Monte Carlo, and the yield in per cent.
    """
    check_links(links)
    most = min(MOST_SAMPLES, _MOST_DRAWS // len(links))
    if not 2 <= samples <= most:
        raise InputError(f"samples: must be between 2 and {most:,} for this chain, not {samples}.")
    if seed < 0:
        raise InputError(f"seed: must not be negative, not {seed}.")
    checked = None if limits is None else as_limits(limits, open_ended=True)
    return ChainAnalysis(
        links=tuple(links),
        limits=checked,
        nominal=float(sum(exact(link.sensitivity) * exact(link.nominal_mm) for link in links)),
        mean=float(exact_mean(links)),
        std=closing_std(links),
        worst_case=worst_case(links),
        rss=rss(links),
        monte_carlo=_monte_carlo(links, checked, samples, seed),
        worst_case_shares_pct=_shares([abs(link.sensitivity) * link.tolerance_mm for link in links]),
        variance_shares_pct=_shares([(link.sensitivity * link.std_mm) ** 2 for link in links]),
    )


def draw_offsets(link: Link, count: int, random: np.random.Generator) -> NDArray[np.float64]:
    """Sizes of `count` parts, less their mean. A normal part's tails are kept."""
    if link.distribution == "normal":
        return link.std_mm * random.standard_normal(count)
    if link.distribution == "uniform":
        return link.tolerance_mm * (random.random(count) - 0.5)
    return link.tolerance_mm / 2 * (random.random(count) - random.random(count))


def chunk_sizes(samples: int) -> Iterator[int]:
    """Pieces that fit the processor's cache, so that memory does not grow with the samples."""
    for start in range(0, samples, _CHUNK):
        yield min(_CHUNK, samples - start)


def _monte_carlo(links: Sequence[Link], limits: Interval | None, samples: int, seed: int) -> MonteCarlo:
    # Offsets from the mean are summed, so a micrometre on a metre loses no digits.
    mean, reach = float(exact_mean(links)), max(6 * closing_std(links), 1e-9)
    low, high = (limits.min - mean, limits.max - mean) if limits else (-math.inf, math.inf)
    random = np.random.default_rng(seed)
    counts = np.zeros(_BINS, dtype=np.int64)
    total = squares = 0.0
    least, most, below, above = math.inf, -math.inf, 0, 0
    for count in chunk_sizes(samples):
        offsets = np.zeros(count)
        for link in links:
            offsets += link.sensitivity * draw_offsets(link, count, random)
        total += float(offsets.sum())
        squares += float(np.square(offsets).sum())
        least, most = min(least, float(offsets.min())), max(most, float(offsets.max()))
        below += int(np.count_nonzero(offsets < low))
        above += int(np.count_nonzero(offsets > high))
        bins = np.clip((offsets / reach + 1) * (_BINS / 2), 0, _BINS - 1)
        counts += np.bincount(bins.astype(np.intp), minlength=_BINS)
    good = samples - below - above
    return MonteCarlo(
        samples=samples,
        seed=seed,
        mean=mean + total / samples,
        std=math.sqrt(max(squares - total**2 / samples, 0) / (samples - 1)),
        min=mean + least,
        max=mean + most,
        yield_pct=100 * good / samples if limits else None,
        yield_ci95_pct=wilson_interval_pct(good, samples) if limits else None,
        below_pct=100 * below / samples if limits else None,
        above_pct=100 * above / samples if limits else None,
        counts=counts,
        edges=mean + np.linspace(-reach, reach, _BINS + 1),
    )


def _shares(amounts: Sequence[float]) -> tuple[float, ...]:
    total = math.fsum(amounts)
    return tuple(100 * amount / total if total else math.nan for amount in amounts)
