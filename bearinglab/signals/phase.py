"""From cycles counted against time to a frequency: the last step for both waves and pulses."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BSpline
from scipy.special import stdtrit

Array = NDArray[np.float64]
_MOST_POINTS = 4000
_MOST_COEFFICIENTS = 150


@dataclass(frozen=True)
class Stretch:
    """Phase in cycles, followed without a break. Stretches differ by an unknown whole number of cycles."""

    time: Array
    cycles: Array
    sigma: Array

    def thinned(self, group: int) -> "Stretch":
        """Means of `group` points at a time."""
        group = max(1, min(group, len(self.time) // 3))
        used = len(self.time) // group * group
        time, cycles, sigma = (
            values[:used].reshape(-1, group).mean(axis=1) for values in (self.time, self.cycles, self.sigma)
        )
        return Stretch(time, cycles, sigma / np.sqrt(group))


@dataclass(frozen=True)
class Rate:
    """A frequency in Hz: its mean, standard error and 95 % half width, and its course in time."""

    mean: float
    error: float
    half_width: float
    time: Array
    course: Array
    course_error: Array
    cycles: float
    span: tuple[float, float]


@dataclass(frozen=True)
class _Fit:
    basis: BSpline
    coefficients: Array  # of the spline, then the offset of each stretch but the first
    covariance: Array  # from the points' own sigmas
    scatter: float  # reduced chi-square
    freedom: int
    score: float

    @property
    def size(self) -> int:
        return len(self.basis.c)

    def apply(self, rows: Array) -> tuple[Array, Array]:
        """Linear combinations of the spline's coefficients, and their errors before scaling."""
        variance = np.einsum("ij,jk,ik->i", rows, self.covariance[: self.size, : self.size], rows)
        return rows @ self.coefficients[: self.size], np.sqrt(np.maximum(variance, 0))


def fit_rate(stretches: Sequence[Stretch], end: float) -> Rate:
    """The slope of phase against time, by the simplest spline that the points support.

    The record runs from 0 to `end`.
    """
    cycles = sum(float(s.cycles[-1] - s.cycles[0]) for s in stretches)
    group = -(-sum(len(s.time) for s in stretches) // _MOST_POINTS)
    stretches = [s.thinned(group) for s in sorted(stretches, key=lambda s: s.time[0])]
    fit = _best_fit(stretches)
    joined = _joined(stretches, fit)
    if len(joined) < len(stretches):
        stretches, fit = joined, _best_fit(joined)

    # Turns over time, leaving out the gaps across which the turns could not be counted.
    spans = np.array([s.time[[0, -1]] for s in stretches])
    first, last = stretches[0].time, stretches[-1].time
    if first[0] < 2.5 * (first[1] - first[0]):
        spans[0, 0] = 0.0
    if end - last[-1] < 2.5 * (last[-1] - last[-2]):
        spans[-1, 1] = end
    advance = np.sum(fit.basis(spans[:, 1]) - fit.basis(spans[:, 0]), axis=0, keepdims=True)
    (mean,), (error,) = fit.apply(advance / np.diff(spans).sum())
    spread = np.sqrt(max(fit.scatter, 1.0))
    student = float(stdtrit(fit.freedom, 0.975)) if fit.freedom else 0.0
    time = np.concatenate([s.time for s in stretches])
    course, course_error = fit.apply(fit.basis(time, nu=1))
    half_width = error * max(1.96, student * np.sqrt(fit.scatter))
    span = (spans[0, 0], spans[-1, 1])
    return Rate(mean, error * spread, half_width, time, course, course_error * spread, cycles, span)


def _best_fit(stretches: Sequence[Stretch]) -> _Fit:
    spare = sum(len(s.time) for s in stretches) - len(stretches) + 1
    sizes = [2]
    while (size := max(sizes[-1] + 1, int(1.3 * sizes[-1]))) <= min(max(2 * spare // 3, 3), spare - 1):
        sizes.append(size)
    fits = (_fit(stretches, size) for size in sizes if size <= _MOST_COEFFICIENTS)
    return min(fits, key=lambda fit: fit.score)


def _fit(stretches: Sequence[Stretch], size: int) -> _Fit:
    time, cycles, sigma = (
        np.concatenate([getattr(s, name) for s in stretches]) for name in ("time", "cycles", "sigma")
    )
    degree = min(size - 1, 3)
    inner = np.quantile(time, np.linspace(0, 1, size - degree + 1))
    basis = BSpline(np.r_[[time[0]] * degree, inner, [time[-1]] * degree], np.eye(size), degree)
    member = np.repeat(np.eye(len(stretches)), [len(s.time) for s in stretches], axis=0)
    matrix = np.hstack([basis(time), member[:, 1:]]) / sigma[:, None]
    inverse = np.linalg.pinv(matrix)
    coefficients = inverse @ (cycles / sigma)
    misfit = float(np.sum((matrix @ coefficients - cycles / sigma) ** 2))
    count, freedom = len(time), max(len(time) - matrix.shape[1], 0)
    # The Bayesian information criterion, with a noise level that may exceed the sigmas but not undercut them.
    score = misfit if misfit < count else count * (1 + np.log(misfit / count))
    score += size * max(np.log(count), 6.0)
    scatter = misfit / freedom if freedom else 0.0
    return _Fit(basis, coefficients, inverse @ inverse.T, scatter, freedom, score)


def _joined(stretches: Sequence[Stretch], fit: _Fit) -> list[Stretch]:
    """Stretches made one wherever the number of cycles lost between them is unambiguous."""
    steps = np.diff(np.eye(len(stretches))[:, 1:], axis=0)
    jumps = steps @ fit.coefficients[fit.size :]
    variances = np.diag(steps @ fit.covariance[fit.size :, fit.size :] @ steps.T) * max(fit.scatter, 1.0)
    result, shift = [stretches[0]], 0.0
    for after, jump, variance in zip(stretches[1:], jumps, variances, strict=True):
        before, error = result[-1], np.sqrt(max(variance, 0.0))
        if error < 0.1 and abs(jump - round(jump)) < 3 * error + 0.01:
            shift += round(jump)
            result[-1] = Stretch(
                np.r_[before.time, after.time],
                np.r_[before.cycles, after.cycles - shift],
                np.r_[before.sigma, after.sigma],
            )
        else:
            result.append(after)
            shift = 0.0
    return result
