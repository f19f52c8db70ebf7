"""A cheap stand-in for one noisy response of a model: Gaussian-process regression on the unit cube."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cho_solve, lapack, solve_triangular
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

Array = NDArray[np.float64]

# Length scales in widths of the cube, then the runs' scatter over the response's whole variation.
_LENGTHS, _SCATTER = (0.04, 30.0), (3e-4, 2.0)
# The likelihood can have two peaks: a rough curve through exact runs, and a smooth one through noisy runs.
_STARTS = ((0.4, 0.01), (1.5, 0.1))


@dataclass(frozen=True)
class Emulator:
    """A smooth curve through scattered runs, which knows how sure it is.

    The kernel is Matern's with smoothness 3/2: rough enough for the knee at which a cage starts to skid.
    """

    inputs: Array
    lengths: Array
    level: float
    variance: float
    scatter: float
    factor: Array
    weights: Array
    r2_predicted: float

    @classmethod
    def fit(cls, inputs: Array, values: Array) -> "Emulator":
        """Choose the length scales and the scatter by maximum likelihood."""
        runs, count = _Runs(inputs, values), inputs.shape[1]
        fits = [
            minimize(
                runs.misfit,
                np.log([length] * count + [scatter]),
                jac=True,
                method="L-BFGS-B",
                bounds=np.log([_LENGTHS] * count + [_SCATTER]),
                options={"maxiter": 30, "ftol": 1e-4},
            )
            for length, scatter in _STARTS
        ]
        found = np.exp(min(fits, key=lambda result: result.fun).x)
        lengths, scatter = found[:-1], float(found[-1])
        factor, weights, variance = runs.solve(_matern(runs.x / lengths, runs.x / lengths), scatter)
        # Each point's error when it is left out, in closed form (Rasmussen and Williams, section 5.4.2).
        left_out = weights / np.diag(_inverse(factor))
        r2 = 1 - (left_out @ left_out) / (runs.y @ runs.y or 1)
        return cls(runs.x, lengths, runs.level, variance, scatter, factor, weights, float(r2))

    @property
    def noise(self) -> float:
        """The standard deviation of one run about the curve."""
        return self.scatter * self.variance**0.5

    def mean(self, inputs: Array) -> Array:
        return self.level + _matern(inputs / self.lengths, self.inputs / self.lengths) @ self.weights

    def predict(self, inputs: Array) -> tuple[Array, Array]:
        """The mean, and the variance of a new run about it."""
        cross = _matern(inputs / self.lengths, self.inputs / self.lengths)
        explained = np.sum(solve_triangular(self.factor, cross.T, lower=True) ** 2, axis=0)
        unknown = np.maximum(1 - explained, 0) + self.scatter**2
        return self.level + cross @ self.weights, self.variance * unknown


class _Runs:
    """Repeated runs enter by their mean and their sum of squares, so their number costs nothing."""

    def __init__(self, inputs: Array, values: Array) -> None:
        self.x, group, self.counts = np.unique(inputs, axis=0, return_inverse=True, return_counts=True)
        means = np.bincount(group.ravel(), values) / self.counts
        self.level, self.total = float(means.mean()), len(values)
        self.y, self.within = means - self.level, float(np.sum((values - means[group.ravel()]) ** 2))
        self.squares = (self.x.T[:, :, None] - self.x.T[:, None, :]) ** 2

    def solve(self, kernel: Array, scatter: float) -> tuple[Array, Array, float]:
        """The Cholesky factor, the weights, and the most likely variance."""
        factor = np.linalg.cholesky(kernel + np.diag(scatter**2 / self.counts)).astype(float)
        weights = cho_solve((factor, True), self.y)
        return factor, weights, max((float(self.y @ weights) + self.within / scatter**2) / self.total, 1e-12)

    def misfit(self, logs: Array) -> tuple[float, Array]:
        """Minus the log likelihood, and its gradient."""
        sharpness, scatter = 3 * np.exp(-2 * logs[:-1]), float(np.exp(logs[-1]))
        distance = np.sqrt(np.tensordot(sharpness, self.squares, 1))
        decay, repeats = np.exp(-distance), self.total - len(self.y)
        factor, weights, variance = self.solve((1 + distance) * decay, scatter)
        value = self.total * np.log(variance) / 2 + np.log(np.diag(factor)).sum() + repeats * logs[-1]
        slope = (_inverse(factor) - np.outer(weights, weights) / variance) / 2
        by_scatter = 2 * scatter**2 * np.sum(np.diag(slope) / self.counts)
        by_scatter += repeats - self.within / scatter**2 / variance
        return float(value), np.append(sharpness * np.tensordot(self.squares, slope * decay, 2), by_scatter)


def _inverse(factor: Array) -> Array:
    lower = np.tril(lapack.dpotri(factor, lower=True)[0])
    return np.asarray(lower + np.tril(lower, -1).T)


def _matern(first: Array, second: Array) -> Array:
    distance = np.sqrt(3) * cdist(first, second)
    return (1 + distance) * np.exp(-distance)
