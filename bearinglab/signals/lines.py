"""Where a bearing's lines lie for a given cage speed, and which speed the peaks of its spectra support."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bearinglab.errors import InputError
from bearinglab.signals.phase import Array

CLEAR = 9.0  # evidence of a peak that noise gives at one frequency in 8,000
_STEPS = 8  # points of the search to one bin
_CHANCE_POWER = 0.8  # a line's evidence is taken to be 1 / (1 - this) times that of noise
_SHIFT = 2e-4
ROLLING_SLIP = 0.03  # up to which a cage counts as rolling

# The ball pass frequencies of the outer and the inner ring, as the JSON field `family` spells them.
BPFO, BPFI = "outer pass", "inner pass"


def family_label(family: str) -> str:
    """A family of lines as tables and figures name it."""
    return family.replace(BPFO, "BPFO").replace(BPFI, "BPFI")


class Elements(NamedTuple):
    """The number of a bearing's rolling elements, and their diameter over the pitch diameter."""

    number: int
    gamma: float


@dataclass(frozen=True)
class Bearing:
    """The number of rolling elements, their diameter over the pitch diameter, and nominal ring speeds in Hz.

    `others` are the other bearings between the same shaft and housing.
    """

    elements: int
    gamma: float
    inner: float
    outer: float
    others: tuple[Elements, ...] = ()

    def __post_init__(self) -> None:
        if not (3 <= self.elements <= 400 and self.elements % 1 == 0 and 0 < self.gamma < 1):
            raise InputError(
                "Give from 3 to 400 rollers, whose diameter is above 0 and below the pitch diameter."
            )
        if not (0 < self.shaft <= 1e6 / 60 and math.isfinite(self.inner + self.outer)):
            raise InputError(
                f"shaft speed: must be above 0 and at most 1,000,000 r/min, not {60 * self.shaft:g}."
            )
        rolling = float(self.rolling_shares[1:] @ [self.inner, self.outer])
        if min(abs(rolling), abs(self.inner - self.outer)) < 0.02 * self.shaft:
            raise InputError(
                "At these ring speeds the cage or the rollers almost stand still, and give no lines."
            )

    @property
    def turning(self) -> int:
        """The faster ring's place among the speeds of cage, inner ring and outer ring."""
        return 1 if abs(self.inner) >= abs(self.outer) else 2

    @property
    def shaft(self) -> float:
        return max(abs(self.inner), abs(self.outer))

    @property
    def rolling_shares(self) -> Array:
        """The share of each of the three speeds in the cage's speed at pure rolling."""
        return np.array([0, 1 - self.gamma, 1 + self.gamma]) / 2

    def rolls(self, speeds: Array, slip: float = ROLLING_SLIP) -> bool:
        """Is the cage within this slip of pure rolling?"""
        return bool(abs(1 - speeds[0] / (self.rolling_shares @ speeds)) < slip)


@dataclass(frozen=True)
class Line:
    """A frequency that is a sum of multiples of the speeds of cage, inner ring and outer ring."""

    family: str
    order: int
    multiples: tuple[float, float, float]
    weight: float

    def at(self, cage: ArrayLike, inner: ArrayLike, outer: ArrayLike) -> Array:
        of_cage, of_inner, of_outer = self.multiples
        return np.abs(
            of_cage * np.asarray(cage) + of_inner * np.asarray(inner) + of_outer * np.asarray(outer)
        )


Found = list[tuple[Line, np.void]]


def spin_multiples(gamma: float) -> Array:
    """Of the line of a defect on a roller, which meets a raceway twice in a turn."""
    return np.array([1, 0, -1]) * (1 + gamma) / gamma * 2


def peak_errors(peaks: np.ndarray) -> Array:
    """The standard error of each peak's frequency. A wandering speed shifts even the clearest."""
    return np.hypot(peaks["error"], _SHIFT * peaks["frequency"])


def ring_lines(ring: int) -> list[Line]:
    """The harmonics of the inner (1) or the outer (2) ring's speed."""
    return [Line("shaft", k, (0, k * (ring == 1), k * (ring == 2)), 1 / k) for k in range(1, 11)]


def cage_orders(elements: int) -> int:
    """How many harmonics of the cage are sought. Unequal rollers give all, most strongly near a resonance."""
    return min(4 * elements, max(100, elements + 10))


def cage_lines(elements: int, gamma: float, turning: int) -> list[Line]:
    """The lines that move with the cage. `turning` is the faster ring, whose speed gives side bands."""
    families = {
        BPFO: (np.array([elements, 0, -elements]), 10, 1.0 if turning == 1 else 0.9),
        BPFI: (np.array([-elements, elements, 0]), 6, 0.9 if turning == 1 else 1.0),
        "roller spin": (spin_multiples(gamma), 4, 0.8),
    }
    lines = [
        Line(name, k, tuple(k * multiples), weight * k**-0.3)
        for name, (multiples, count, weight) in families.items()
        for k in range(1, count + 1)
    ]
    # A defect that passes through the loaded zone is modulated at the speed with which it does so.
    for name, by in ((BPFI if turning == 1 else BPFO, turning), ("roller spin", 0)):
        sides = [(k, k * families[name][0] + side * np.eye(3)[by]) for k in (1, 2) for side in (-1, 1)]
        lines += [Line(f"{name} side band", k, tuple(multiples), 0.25) for k, multiples in sides]
    orders = [k for k in range(1, cage_orders(elements)) if k % elements]
    return lines + [
        Line("cage", k, (k, 0, 0), 0.6 if k == 1 else 0.35 if k < 2 * elements else 0.2) for k in orders
    ]


class Peaks:
    """The peaks of several spectra of one record, spread over the frequencies that each may stand for."""

    def __init__(self, peaks: np.ndarray, bin_Hz: float, views: int) -> None:
        self.all, self.bin_Hz, self.views = peaks[np.argsort(peaks["frequency"])], bin_Hz, views
        self.step = bin_Hz / _STEPS
        frequency, reach = self.all["frequency"], self.reach(self.all)
        size = int((frequency + reach).max(initial=0) / self.step) + 3
        evidence, heights = np.zeros(size), np.zeros((views, size))
        # Height counts from where noise ends, so that the noise of many spectra does not add up to a line.
        tall = self.all["height"] * np.clip(self.all["evidence"] / CLEAR * 2 - 1, 0, 1)
        for peak, half, height in zip(self.all, reach, tall, strict=True):
            low, high = (
                max(int((peak["frequency"] - half) / self.step), 0),
                int((peak["frequency"] + half) / self.step) + 1,
            )
            taper = np.maximum(1 - ((np.arange(low, high) * self.step - peak["frequency"]) / half) ** 4, 0)
            for row, value in ((evidence, peak["evidence"]), (heights[peak["view"]], height)):
                np.maximum(row[low:high], value * taper, out=row[low:high])
        self._evidence = np.maximum(evidence - math.log(views), 0)
        self._strength = heights[0] + (heights[1:].max(axis=0) + heights[1:].mean(axis=0) if views > 1 else 0)

    @property
    def clear(self) -> np.ndarray:
        """The peaks that noise would hardly give anywhere in these spectra."""
        return self.all[self.all["evidence"] > 1.6 * CLEAR]

    def reach(self, peaks: np.ndarray) -> Array:
        """How far a line may lie from its peak, by noise and by the wandering of the speed."""
        return 2.5 * peaks["error"] + 0.25 * self.bin_Hz + 0.001 * peaks["frequency"]

    def without(self, dropped: np.ndarray) -> "Peaks":
        return Peaks(self.all[~dropped], self.bin_Hz, self.views)

    def on_multiples(self, of: float, most: float = math.inf, slack: float = 1.0) -> np.ndarray:
        """Which peaks are harmonics of this frequency."""
        order = np.clip(np.round(self.all["frequency"] / of), 1, most)
        return np.abs(self.all["frequency"] - order * of) < slack * self.reach(self.all)

    def near(self, frequency: float) -> np.ndarray:
        """The peaks that may stand for a line at this frequency."""
        return self.all[np.abs(self.all["frequency"] - frequency) < self.reach(self.all)]

    def best(self, frequency: float) -> np.void | None:
        """The clearest of those, if it is clear."""
        near = self.near(frequency)
        return near[np.argmax(near["height"])] if len(near) and near["evidence"].max() > CLEAR else None

    def matched(self, lines: Sequence[Line], speeds: Array) -> Found:
        """Each line that has a clear peak. A peak serves only the weightiest of its lines."""
        found: dict[float, tuple[Line, np.void]] = {}
        for line in sorted(lines, key=lambda line: -line.weight):
            if (peak := self.best(float(line.at(*speeds)))) is not None:
                found.setdefault(float(peak["frequency"]), (line, peak))
        return list(found.values())

    def at(self, frequencies: Array) -> tuple[np.ndarray, Array]:
        """Whether a clear peak stands at each frequency, and how strong it is."""
        places = self._places(frequencies)
        return self._evidence[places] > CLEAR - math.log(self.views), self._strength[places]

    def _places(self, frequencies: Array) -> np.ndarray:
        return np.minimum(np.rint(frequencies / self.step).astype(int), len(self._evidence) - 1)

    def judge(self, lines: Sequence[Line], frequencies: Sequence[Array]) -> tuple[Array, Array]:
        """For each trial speed: the log of the odds that its lines are more than noise, and their strength.

        Any family may be absent, and so may any of its lines. With noise alone the odds average at most 1.
        """
        families: dict[str, Array] = {}
        strength = np.zeros(np.shape(frequencies[0]))
        for line, frequency in zip(lines, frequencies, strict=True):
            at = self._places(frequency)
            present = 0.5 * line.weight / math.sqrt(line.order)
            odds = np.logaddexp(
                math.log(1 - present),
                math.log(present * (1 - _CHANCE_POWER)) + _CHANCE_POWER * self._evidence[at],
            )
            family = line.family.removesuffix(" side band")
            families[family] = families.get(family, 0) + odds
            strength += line.weight * self._strength[at]
        return np.sum([np.logaddexp(odds, 0) - math.log(2) for odds in families.values()], axis=0), strength


def fit_speeds(found: Found, guess: Array, standard_errors: Array) -> tuple[Array, Array, Found]:
    """Speeds of cage and rings by least squares on the peaks, their covariance, and the peaks that agree.

    `standard_errors` are those of the guesses.
    """
    rows = np.array([line.multiples for line, _ in found], dtype=float)
    rows *= np.sign(rows @ guess)[:, None]
    peaks = np.array([peak for _, peak in found])
    misses, errors = peaks["frequency"] - rows @ guess, peak_errors(peaks)
    keep = np.ones(len(found), dtype=bool)

    def solve() -> tuple[Array, Array, Array]:
        weighted, wanted = rows * standard_errors * (keep / errors)[:, None], misses * keep / errors
        covariance = np.linalg.inv(weighted.T @ weighted + np.eye(3))
        change = covariance @ weighted.T @ wanted
        # A high harmonic draws the fit to itself, so each peak is judged against the fit to the others.
        leverage = np.einsum("ij,jk,ik->i", weighted, covariance, weighted)
        scores = np.abs(wanted - weighted @ change) / np.sqrt(np.maximum(1 - leverage, 1e-6))
        return (
            guess + standard_errors * change,
            covariance * np.outer(standard_errors, standard_errors),
            scores,
        )

    scores = solve()[2]
    while keep.sum() >= 5 and scores.max() > 4 * max(np.median(scores[keep]), 0.8):
        keep[np.argmax(scores)] = False
        scores = solve()[2]
    # The shaft's lines scatter on their own: a motor's lie close beside them.
    of_shaft = np.array([line.family == "shaft" for line, _ in found])
    for group in (keep & of_shaft, keep & ~of_shaft):
        if group.any():
            errors[group] *= max(math.sqrt(np.mean(scores[group] ** 2)), 1.0)
    return *solve()[:2], [pair for pair, kept in zip(found, keep, strict=True) if kept]
