"""Where a bearing's lines lie for given speeds, and the speeds that fit a set of lines best."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bearinglab.errors import InputError
from bearinglab.signals.phase import Array

CLEAR = 9.0  # evidence of a peak that noise gives at one frequency in 8,000
_SHIFT = 2e-4
ROLLING_SLIP = 0.03  # up to which a cage counts as rolling

# The ball pass frequencies of the outer and the inner ring, as the JSON field `family` spells them.
BPFO, BPFI = "outer pass", "inner pass"
SPIN, COMB = "roller spin", "cage"  # unequal rollers give a comb of the cage's harmonics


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

    def rolls(self, speeds: Array, slip: float = ROLLING_SLIP) -> np.ndarray:
        """For each row of speeds, whether the cage is within this slip of pure rolling."""
        return np.abs(1 - speeds[..., 0] / (speeds @ self.rolling_shares)) < slip


@dataclass(frozen=True)
class Line:
    """A frequency that is a sum of multiples of the speeds of cage, inner ring and outer ring."""

    family: str
    order: int
    multiples: Array


Found = list[tuple[Line, np.void]]


@dataclass(frozen=True)
class Family:
    """The lines of one cause: harmonics of a `carrier`, each with side bands if there is a `modulation`.

    Both are multiples of the three speeds, as in `Line`. The family is sought only at the speeds that `allows`.
    In a comb, the harmonics that are multiples of `elements` are the BPFO's.
    """

    name: str
    carrier: Array
    modulation: Array | None = None
    allows: Callable[[Array], np.ndarray] | None = None
    elements: int = 0

    def line(self, speeds: Array, order: int, side: int) -> Line:
        """The line at this harmonic, and so many side bands above it."""
        multiples = order * self.carrier * np.sign(speeds @ self.carrier)
        if self.elements and order % self.elements == 0 and not speeds[2]:
            return Line(BPFO, order // self.elements, multiples)
        if self.modulation is None or not side:
            return Line(self.name, order, multiples)
        beside = side * self.modulation * np.sign(speeds @ self.modulation)
        return Line(f"{self.name} side band", order, multiples + beside)


def ring_family(ring: int) -> Family:
    """The harmonics of the inner (1) or the outer (2) ring's speed."""
    return Family("shaft", np.eye(3)[ring])


def cage_families(bearing: Bearing, has_shaft: bool) -> list[Family]:
    """The families of lines that move with the cage.

    A defect that passes through the loaded zone has side bands, at the speed with which it does so. So has one
    on the standing ring, if the shaft is out of balance or loose.
    """
    cage, inner, outer = axes = np.eye(3)
    passes = {BPFO: bearing.elements * (cage - outer), BPFI: bearing.elements * (inner - cage)}
    # A defect on a roller meets a raceway twice in a turn. That follows from the cage only while it rolls.
    spin = 2 * (1 + bearing.gamma) / bearing.gamma * (cage - outer)
    families = [Family(COMB, cage, elements=bearing.elements), Family(SPIN, spin, cage, bearing.rolls)]
    for name, carrier in passes.items():
        families.append(Family(name, carrier))
        if has_shaft:
            families.append(Family(name, carrier, axes[bearing.turning]))
    return families


def peak_errors(peaks: np.ndarray) -> Array:
    """The standard error of each peak's frequency. A wandering speed shifts even the clearest."""
    return np.hypot(peaks["error"], _SHIFT * peaks["frequency"])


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
