"""How likely a record's lines are at a trial speed.

The lines are a mixture, as in Goto's estimator of pitch (Speech Communication 43, 2004): each is noise, or foreign,
or belongs to a family of the bearing. The EM algorithm fits each family's share, so any may be absent. A line is
explained once, however many families pass through it, and counts by its height.
"""

import math
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from bearinglab.signals.lines import CLEAR, COMB, Family, Found
from bearinglab.signals.phase import Array

_MOST_LINES = 120
_LEAST_EVIDENCE = 6.0
_CHANCE_POWER = 0.8  # a line's evidence is taken to be 1 / (1 - this) times that of noise
_WANDER = 5e-4  # of a line's frequency
_ALONE = 0.2  # a line is so much less likely if its neighbour in the family is missing
_FOREIGN_COST, _FAMILY_COST = math.log(20), math.log(2)  # the prior odds against there being any such line
_SIDE_BANDS = 4
_ITERATIONS = 6
_TRIALS_AT_ONCE = 2000


@dataclass(frozen=True)
class Explanation:
    """The lines that one trial speed explains. `places` marks them among the record's, and `family` leads."""

    found: Found
    places: np.ndarray
    family: str


class Peaks:
    """The lines of a record, each as the clearest of its peaks in the spectrum and the envelope spectra."""

    def __init__(
        self, peaks: np.ndarray, bin_Hz: float, views: int, shaft_Hz: float, highest_Hz: float
    ) -> None:
        self.bin_Hz, self._shaft_Hz, self._highest_Hz = bin_Hz, shaft_Hz, highest_Hz
        self.all, heights = _merged(peaks[peaks["evidence"] > _LEAST_EVIDENCE], bin_Hz, views)
        self.frequency, self.in_spectrum = self.all["frequency"], heights[:, 0] > 0
        self.clear = self.all["evidence"] > CLEAR
        # An impact shows in the envelopes of many bands, and a chance peak in one.
        envelopes = heights[:, 1:]
        self.height = heights[:, 0] + envelopes.max(axis=1, initial=0) + envelopes.sum(axis=1) / views
        self._spread = np.sqrt(self.all["error"] ** 2 + (0.1 * bin_Hz) ** 2 + (_WANDER * self.frequency) ** 2)
        self._noise = views / bin_Hz * np.exp(-_CHANCE_POWER * self.all["evidence"]) / (1 - _CHANCE_POWER)
        self._weigh(np.ones(len(self.all), dtype=bool))

    def without(self, dropped: np.ndarray) -> "Peaks":
        """With these lines set aside. They still stand for a family's missing member."""
        rest = copy(self)
        rest._weigh(self.kept & ~dropped)  # noqa: SLF001
        return rest

    def on(self, frequencies: Array) -> np.ndarray:
        """Which lines lie at any of these frequencies."""
        return (np.abs(self.frequency[:, None] - frequencies) < 3 * self._spread[:, None]).any(axis=1)

    def on_multiples(self, of: float, most: float = math.inf) -> np.ndarray:
        """Which lines are harmonics of this frequency."""
        order = np.clip(np.round(self.frequency / of), 1, most)
        return np.abs(self.frequency - order * of) < 3 * self._spread

    def log_odds(self, families: Sequence[Family], trials: Array) -> Array:
        """For each row of speeds of cage and rings: the log likelihood, less that of noise and foreign lines."""
        if not self.kept.any():
            return np.zeros(len(trials))
        parts = np.array_split(trials, -(-len(trials) // _TRIALS_AT_ONCE))
        fits = [self._fit(self._densities(families, part))[0] for part in parts]
        return np.concatenate(fits) - self._fit(self._densities([], trials[:1]))[0]

    def explain(self, families: Sequence[Family], speeds: Array) -> Explanation:
        """Give each clear line to the family that it most probably belongs to."""
        shares = self._fit(self._densities(families, speeds[None]))[1][0, 1:]
        places = np.zeros(len(self.all), dtype=bool)
        places[self.kept] = shares.sum(axis=0) > 0.5
        found = []
        for at in np.flatnonzero(places[self.kept] & self.clear[self.kept]):
            family = families[int(np.argmax(shares[:, at]))]
            options = (
                (density, int(order), side)
                for side, _, columns, orders, densities in self._matches(family, speeds[None])
                for order, density in zip(orders[columns == at], densities[columns == at], strict=True)
            )
            found.append((family.line(speeds, *max(options)[1:]), self.all[self.kept][at]))
        return Explanation(found, places, families[int(np.argmax(shares @ self._weight))].name)

    def _weigh(self, kept: np.ndarray) -> None:
        self.kept, frequency, height = kept, self.frequency[kept], self.height[kept]
        self._weight = height / height.max(initial=1e-9)
        # Foreign lines crowd at low frequencies, and wherever the record's other lines do.
        knee, width = 5 * self._shaft_Hz, 3 * self._shaft_Hz
        broad = 1 / (frequency + knee) / math.log1p(self._highest_Hz / knee)
        near = np.exp(-0.5 * (np.subtract.outer(frequency, frequency) / width) ** 2) / ndtr(frequency / width)
        crowd = near @ self._weight / (math.sqrt(2 * math.pi) * width)
        self._foreign = (4 * broad + crowd) / (4 + self._weight.sum())

    def _densities(self, families: Sequence[Family], trials: Array) -> np.ndarray:
        """By trial, family and line: the probability density of that frequency. The foreign lines come first."""
        densities = np.zeros((len(trials), 1 + len(families), len(self._weight)), dtype=np.float32)
        densities[:, 0] = self._foreign
        for index, family in enumerate(families, 1):
            for _, rows, columns, _, density in self._matches(family, trials):
                densities[rows, index, columns] += density
        return densities

    def _matches(
        self, family: Family, trials: Array
    ) -> Iterator[tuple[int, np.ndarray, np.ndarray, Array, Array]]:
        """For each side band: the trials and lines at which the family has a member, its order, and the density.

        A member is rarer the farther it is from the first harmonic, and if its neighbour on that way is missing.
        """
        frequency, spread = self.frequency[self.kept], self._spread[self.kept]
        allowed = np.flatnonzero(family.allows(trials)) if family.allows else np.arange(len(trials))
        carriers = np.abs(trials[allowed] @ family.carrier)
        most = 0 if family.modulation is None else _SIDE_BANDS
        steps = np.abs(trials[allowed] @ (family.carrier if family.modulation is None else family.modulation))
        sides = range(-most, most + 1)
        for side in sides:
            misses = frequency - side * steps[:, None]
            orders = np.maximum(np.rint(misses / carriers[:, None]), 1)
            misses -= orders * carriers[:, None]
            rows, at = np.nonzero(np.abs(misses) < 6 * spread)
            order, carrier, here = orders[rows, at], carriers[rows], frequency[at]
            if family.name == COMB:
                # Any harmonic may show, wherever the structure lets lines through.
                share = self._foreign[at] * carrier
                follows = self._has(here - carrier) | self._has(here + carrier)
            else:
                harmonics = np.log1p(np.e * self._highest_Hz / carrier / 1.5)  # the sum of 1 / order
                share = 1 / (order * harmonics * (1 + abs(side)) * sum(1 / (1 + abs(s)) for s in sides))
                neighbour = here - (np.sign(side) * steps[rows] if side else carrier)
                follows = self._has(neighbour) | ((order == 1) & (side == 0))
            density = _bell(misses[rows, at] / spread[at]) / spread[at]
            yield side, allowed[rows], at, order, np.where(follows, 1, _ALONE) * share * density

    def _has(self, frequencies: Array) -> np.ndarray:
        """Whether there is a line at each frequency, even one that was set aside."""
        at = np.searchsorted((self.frequency[1:] + self.frequency[:-1]) / 2, frequencies)
        return np.abs(self.frequency[at] - frequencies) < 4 * self._spread[at]

    def _fit(self, densities: np.ndarray) -> tuple[Array, np.ndarray]:
        """For each trial: the log likelihood of a Poisson process, and each family's share in each line."""
        weight = self._weight.astype(np.float32)
        noise = (self._weight * self._noise[self.kept] + 1e-30).astype(np.float32)
        counts = np.full(densities.shape[:2], weight.sum() / densities.shape[1], dtype=np.float32)
        for _ in range(_ITERATIONS):
            total = noise + (counts[:, None] @ densities)[:, 0]
            counts = counts * (densities @ (weight / total)[:, :, None])[:, :, 0] + 1e-9
        total = noise + (counts[:, None] @ densities)[:, 0]
        costs = np.r_[_FOREIGN_COST, [_FAMILY_COST] * (densities.shape[1] - 1)]
        likelihood = np.log(total) @ weight - counts.sum(axis=1) - np.minimum(counts, 1) @ costs
        return likelihood, counts[:, :, None] * densities / total[:, None]


def _bell(miss: Array) -> Array:
    """Student's density of 5 degrees of freedom: a wandering speed sometimes shifts a peak far."""
    base = 1 + miss * miss / 5
    return 0.38 / (base * base * base)


def _merged(peaks: np.ndarray, bin_Hz: float, views: int) -> tuple[np.ndarray, Array]:
    """The highest lines by frequency, and each one's height in each spectrum. A line takes in the peaks beside it."""
    lines: list[np.void] = []
    heights = np.zeros((_MOST_LINES, views))
    peaks = peaks[np.argsort(-peaks["height"], kind="stable")]
    while len(peaks) and len(lines) < _MOST_LINES:
        frequency = peaks["frequency"]
        own = np.abs(frequency - frequency[0]) < bin_Hz + 4 * _WANDER * frequency[0]
        # Height counts from where noise ends, so that the noise of many spectra does not add up to a line.
        tall = peaks["height"][own] * np.clip(peaks["evidence"][own] / CLEAR * 2 - 1, 0, 1)
        np.maximum.at(heights[len(lines)], peaks["view"][own], tall)
        lines.append(peaks[0])
        peaks = peaks[~own]
    merged = np.array(lines, dtype=peaks.dtype)
    order = np.argsort(merged["frequency"])
    return merged[order], heights[order]
