"""Which values of the inputs fit the data: importance sampling on the emulators, in the unit cube."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp
from scipy.stats import multivariate_t, qmc

from bearinglab.signals.phase import Array
from bearinglab.surrogate.emulator import Emulator

_DRAWS, _REFINEMENTS = 2048, 3
# Scatter beyond the stated uncertainty, in % or K: any of these is equally likely beforehand.
_EXTRA_SCATTER = np.geomspace(0.05, 50, 13)


@dataclass(frozen=True)
class Observation:
    """One measured figure. Its emulator gives the model's error there, and `uncertainty` is in the same % or K."""

    point: int
    kind: str
    uncertainty: float
    emulator: Emulator


@dataclass(frozen=True)
class Posterior:
    """Weighted samples. `terms` holds each observation's log likelihood at each sample and extra scatter."""

    samples: Array
    log_density: Array
    observations: Sequence[Observation]
    terms: Array

    def log_likelihood(self, without_point: int | None = None) -> Array:
        """With the extra scatter of speeds, of powers and of temperatures each integrated out."""
        total = np.zeros(len(self.samples))
        for kind in sorted({o.kind for o in self.observations}):
            used = [o.kind == kind and o.point != without_point for o in self.observations]
            total += logsumexp(self.terms[used].sum(axis=0, dtype=float), axis=1)
        return total

    def weights(self, temper: float = 1.0) -> Array:
        """They sum to 1. A `temper` below 1 widens the posterior."""
        logs = temper * self.log_likelihood() - self.log_density
        return np.exp(logs - logsumexp(logs))

    def best(self, start: Array, without_point: int | None = None) -> Array:
        """The likeliest sample. A faint pull towards `start` decides what the data leave open."""
        pull = 4 * np.sum((self.samples - start) ** 2, axis=1)
        return self.samples[np.argmax(self.log_likelihood(without_point) - pull)]

    def intervals(self) -> Array:
        """The central 95 % of each input, as rows of (low, high)."""
        return np.quantile(
            self.samples, [0.025, 0.975], axis=0, weights=self.weights(), method="inverted_cdf"
        ).T

    def correlations(self) -> Array:
        """Between each two inputs with the others held, so that a ridge through three shows too."""
        precision = np.linalg.inv(_moments(self.samples, self.weights())[1])
        scale = np.sqrt(np.diag(precision))
        return 2 * np.eye(len(scale)) - precision / np.outer(scale, scale)

    def next_trials(self, tried: Array, count: int, rng: np.random.Generator) -> Array:
        """Plausible samples, each as far as possible from those tried: they sharpen the emulators there."""
        pool = self.samples[rng.choice(len(self.samples), 40 * count, p=self.weights(temper=0.6))]
        chosen = [self.samples[np.argmax(self.log_likelihood())]]
        while len(chosen) < count:
            known = np.vstack([tried, *chosen])
            distance = np.linalg.norm(pool[:, None] - known[None], axis=2).min(axis=1)
            chosen.append(pool[np.argmax(distance)])
        return np.array(chosen)


def sample_posterior(observations: Sequence[Observation], size: int, rng: np.random.Generator) -> Posterior:
    """Cover the cube evenly, then add samples where the weight is, and weigh all by the mixture drawn from."""
    samples = qmc.Sobol(size, seed=rng).random(2 * _DRAWS)
    terms, proposals = _terms(observations, samples), []
    posterior = Posterior(samples, np.zeros(len(samples)), observations, terms)
    for _ in range(_REFINEMENTS):
        temper = 1.0
        while np.sum((weights := posterior.weights(temper)) ** 2) > 1 / (10 * size):
            temper *= 0.7
            if temper < 1e-6:
                break
        centre, covariance = _moments(samples, weights)
        proposals.append(multivariate_t(centre, 1.5 * covariance, df=4))
        fresh = proposals[-1].rvs(_DRAWS, random_state=rng).reshape(_DRAWS, size)
        fresh = fresh[np.all((fresh >= 0) & (fresh <= 1), axis=1)]
        samples, terms = np.vstack([samples, fresh]), np.hstack([terms, _terms(observations, fresh)])
        density = 2 + sum(proposal.pdf(samples) for proposal in proposals)
        posterior = Posterior(samples, np.log(density), observations, terms)
    return posterior


def _terms(observations: Sequence[Observation], samples: Array) -> Array:
    terms = np.empty((len(observations), len(samples), len(_EXTRA_SCATTER)), dtype=np.float32)
    for row, observation in zip(terms, observations, strict=True):
        error, unknown = observation.emulator.predict(samples)
        variance = (unknown + observation.uncertainty**2)[:, None] + _EXTRA_SCATTER**2
        row[:] = -(error[:, None] ** 2 / variance + np.log(variance)) / 2
    return terms  # type: ignore[return-value]


def _moments(samples: Array, weights: Array) -> tuple[Array, Array]:
    centre = weights @ samples
    offsets = samples - centre
    return centre, offsets.T @ (offsets * weights[:, None]) + 1e-8 * np.eye(samples.shape[1])
