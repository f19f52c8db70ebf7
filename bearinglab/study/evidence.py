"""What the exploring runs say about each design that has been run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from bearinglab.doe import Region
from bearinglab.study.plan import Plan
from bearinglab.surrogate import Surface
from bearinglab.surrogate.basis import Basis

WHIRL = "whirl_deviation_ratio"
AT_REST = "immaterial: the cage's centre moves by less than a tenth of its play"
UNMOVED = "immaterial: the factors move it by less than 1 %"
UNPREDICTABLE = "unpredictable: no response surface predicts even a quarter of its variance"
PREDICTS_R2 = 0.25
# A whirl ratio this much lower is beyond the noise of a trial.
_CALMER = 0.05
# How many degrees of freedom the scatter seen elsewhere counts for in a region.
_BORROWED_DF = 4


def columns_of(plan: Plan) -> list[str]:
    return [*plan.responses, *(limit.column for limit in plan.limits)]


@dataclass(frozen=True)
class Evidence:
    """Each design that has been run: its factors, how many runs, their means and their sums of squares."""

    x: np.ndarray
    counts: np.ndarray
    means: dict[str, np.ndarray]
    squares: dict[str, np.ndarray]

    @classmethod
    def of(cls, table: pd.DataFrame, plan: Plan) -> "Evidence":
        settings = table[list(plan.factors)].to_numpy()
        x, group, counts = np.unique(settings, axis=0, return_inverse=True, return_counts=True)
        group, means, squares = group.ravel(), {}, {}
        for name in columns_of(plan):
            values = table[name].to_numpy()
            means[name] = np.bincount(group, values) / counts
            squares[name] = np.bincount(group, (values - means[name][group]) ** 2)
        return cls(x, counts, means, squares)

    def index(self, x: np.ndarray | None) -> int | None:
        if x is None:
            return None
        found = np.flatnonzero(np.isclose(self.x, x, 1e-9, 0).all(axis=1))
        return int(found[0]) if len(found) else None

    def noise(self, region: Region) -> tuple[dict[str, float], int]:
        """The standard deviation of one run in the region, and its degrees of freedom."""
        inside, freedom, noise = region.contains(self.x), self.counts - 1, {}
        for name, squares in self.squares.items():
            size = np.abs(self.means[name])
            scale = size[inside].mean() / (np.average(size, weights=freedom + 1e-9) or 1)
            elsewhere = squares.sum() / max(freedom.sum(), 1) * scale**2
            pooled = (squares[inside].sum() + _BORROWED_DF * elsewhere) / (
                freedom[inside].sum() + _BORROWED_DF
            )
            noise[name] = float(np.sqrt(pooled))
        return noise, int(freedom[inside].sum()) + _BORROWED_DF

    def pooled(
        self, fits: Iterable[tuple[Region, Mapping[str, Surface]]], elsewhere: Mapping[str, float]
    ) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
        """Each design's responses and their standard errors, with help from the last region that holds it.

        A mean is drawn to the surface as far as the surface fits. Otherwise the luckiest of a hundred designs
        would pass for the best. `elsewhere` is the noise of a run outside every region.
        """
        means = {name: values.copy() for name, values in self.means.items()}
        errors = {name: elsewhere[name] / np.sqrt(self.counts) for name in means}
        for region, surfaces in fits:
            inside, (noise, freedom) = region.contains(self.x), self.noise(region)
            x = self.x[inside]
            for name, surface in surfaces.items():
                if predicts(surface):
                    rows = Basis(surface.factors, surface.terms).rows(x)
                    leverage = ((rows @ surface.least_squares.covariance) * rows).sum(axis=1)
                    trend, left, left_df = surface(x), surface.residual_std, surface.residual_df
                else:
                    leverage, left_df = 1 / len(surface.y), len(surface.y) - 1
                    trend, left = np.full(len(x), surface.y.mean()), surface.y.std(ddof=1)
                real, own = (
                    _beyond(left, left_df, noise[name], freedom) ** 2,
                    noise[name] ** 2 / self.counts[inside],
                )
                kept = np.divide(real, real + own, out=np.ones_like(own), where=own > 0)
                means[name][inside] = trend + kept * (self.means[name][inside] - trend)
                errors[name][inside] = np.sqrt(kept * own + (1 - kept) * leverage * noise[name] ** 2)
        return means, errors


def _beyond(scatter: float, scatter_df: int, noise: float, noise_df: int) -> float:
    """The part of a scatter that is not noise. Zero unless significant."""
    if scatter <= noise or (noise and fdtrc(scatter_df, noise_df, (scatter / noise) ** 2) > 0.05):
        return 0.0
    return float(np.sqrt(scatter**2 - noise**2))


def immaterial(reasons: Mapping[str, str]) -> list[str]:
    """Those of the responses set aside whose change does not matter, however sure it is."""
    # By the first word, since a stored study holds the reasons as its own release worded them.
    return [name for name, reason in reasons.items() if reason.startswith("immaterial")]


def misses_by(surface: Surface, noise: float, freedom: int) -> float:
    """The RMS gap between a surface and its runs beyond their noise, over their size. Zero unless significant."""
    size = float(np.abs(surface.y).mean())
    return _beyond(surface.residual_std, surface.residual_df, noise, freedom) / size if size else 0.0


def predicts(surface: Surface) -> bool:
    return bool(surface.r2_predicted >= PREDICTS_R2)


def is_at_rest(baseline: pd.DataFrame, rival: pd.DataFrame) -> bool:
    """From the runs of two designs: whether the rival's cage lies still, so that its whirl cannot matter.

    Where it has calmed a cage that moved, the gain is real, and is kept.
    """
    before, after = (runs[runs["status"] == "ok"] for runs in (baseline, rival))
    rested, rests = ((runs["orbit_type"] == "stationary").mean() > 0.6 for runs in (before, after))
    return bool(rests and (rested or after[WHIRL].mean() > (1 - _CALMER) * before[WHIRL].mean()))


def set_aside(
    plan: Plan, evidence: Evidence, fits: Iterable[Mapping[str, Surface]], at_rest: bool
) -> dict[str, str]:
    """The responses for which no real gain is traded, and why."""
    predicted = {name for fit in fits for name in plan.responses if predicts(fit[name])}
    reasons = {}
    for name in plan.responses:
        means = evidence.means[name]
        if name == WHIRL and at_rest:
            reasons[name] = AT_REST
        elif np.ptp(means) <= 0.01 * np.abs(means).mean():
            reasons[name] = UNMOVED
        elif name not in predicted:
            reasons[name] = UNPREDICTABLE
    # With nothing else to gain, the most promising of them are all that there is to go by.
    for kept in (UNPREDICTABLE, UNMOVED, AT_REST):
        if len(reasons) == len(plan.responses):
            reasons = {name: reason for name, reason in reasons.items() if reason != kept}
    return reasons
