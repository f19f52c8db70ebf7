"""Whether a fit can be believed: residuals, influence, transformation and extrapolation."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats
from scipy.spatial import KDTree

from bearinglab.doe import to_coded
from bearinglab.doe.factors import continuous, named_point, point_text
from bearinglab.surrogate.basis import Basis
from bearinglab.surrogate.requirements import levels_run
from bearinglab.surrogate.surface import Surface


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """One value for each fitted run, on the fitted scale; NaN where undefined.

    `studentized` residuals are scaled by a fit without that run. An `outlier` fails the Bonferroni test at 5 %.
    """

    fitted: np.ndarray
    residual: np.ndarray
    studentized: np.ndarray
    leverage: np.ndarray
    cooks_distance: np.ndarray
    outlier: np.ndarray


@dataclass(frozen=True)
class BoxCox:
    """The likeliest power of the response and its 95 % interval. `suggested` is 1 for none and 0 for log."""

    power: float
    interval: tuple[float, float]
    suggested: float


def diagnose(surface: Surface) -> Diagnostics:
    """Residuals, leverage and Cook's distance of each run.

    Parameters
    ----------
    surface : Surface
        A fitted response.

    Returns
    -------
    Diagnostics
        One value of each kind for each run. Residuals are on the scale on which the response was fitted.
    """
    fit, df = surface.tested_fit, surface.tested_fit.residual.df
    leverage = fit.leverage()
    freedom = np.where(leverage < 1, 1 - leverage, np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        scaled = fit.residuals / np.sqrt(fit.residual.mean_sq * freedom)
        # Infinite if the other runs fit exactly; the floor keeps it a number.
        studentized = scaled * np.sqrt((df - 1 if df > 1 else np.nan) / np.maximum(df - scaled**2, 1e-12))
    return Diagnostics(
        fitted=fit.y - fit.residuals,
        residual=fit.residuals.copy(),
        studentized=studentized,
        leverage=leverage,
        cooks_distance=scaled**2 * leverage / (freedom * fit.matrix.shape[1]),
        outlier=np.abs(studentized) > stats.t.isf(0.025 / len(leverage), df - 1),
    )


def box_cox(surface: Surface) -> BoxCox | None:
    """Box and Cox's profile likelihood over powers from -3 to 3. None unless y is positive and has scatter.

    Parameters
    ----------
    surface : Surface
        A fitted response.

    Returns
    -------
    BoxCox or None
        The most likely power, its 95 % interval, and the power to use.
    """
    fit = surface.tested_fit
    if surface.y.min() <= 0 or fit.residual.df < 2 or not fit.residual.sum_sq > 0:
        return None
    basis = np.linalg.qr(fit.matrix)[0]
    # Divided by its geometric mean, y needs no Jacobian.
    y = surface.y / stats.gmean(surface.y)
    powers = np.arange(-300, 301) / 100
    with np.errstate(all="ignore"):
        transformed = (special.boxcox(y, power) for power in powers)
        sums = np.nan_to_num([((t - basis @ (t @ basis)) ** 2).sum() for t in transformed], nan=np.inf)
    # The F form of the interval: the chi-squared one is far too narrow for a design's few degrees of freedom.
    df = fit.residual.df - 1
    likely = powers[sums <= sums.min() * (1 + stats.f.ppf(0.95, 1, df) / df)]
    best, low, high = float(powers[sums.argmin()]), float(likely[0]), float(likely[-1])
    suggested = next((p for p in (1.0, 0.0, 0.5, -1.0, -0.5, 2.0, -2.0) if low <= p <= high), best)
    return BoxCox(best, (low, high), suggested)


def far_from_runs(surface: Surface, x: ArrayLike) -> np.ndarray:
    """Whether each point is an extrapolation or in a hole among the runs.

    It is if the prediction's variance is a fifth above that at any run, or if the nearest run is farther
    from it than any run is from its own nearest neighbour, and more than half a coded unit. Categories add no distance.

    Parameters
    ----------
    surface : Surface
        A fitted response.
    x : array_like
        One point in each row, in the units of the factors.

    Returns
    -------
    ndarray of bool
        One value for each point.
    """
    unsure = surface.leverage(x) > surface.leverage(surface.x).max() * 1.2
    graded = continuous(surface.factors)
    if not graded:
        return unsure
    runs = KDTree(np.unique(to_coded(surface.factors, surface.x)[:, graded], axis=0))
    # A spread of a thousand runs gives the spacing well enough.
    spacing = runs.query(runs.data[:: 1 + runs.n // 1000], k=2)[0][:, 1].max()
    return unsure | (runs.query(to_coded(surface.factors, x)[..., graded])[0] > max(spacing, 0.5))


def cautions(surface: Surface) -> tuple[str, ...]:
    """In words, what a reader should know before trusting the surface.

    Parameters
    ----------
    surface : Surface
        A fitted response.

    Returns
    -------
    tuple of str
        One warning for each problem of the fit.
    """
    return (*surface.warnings, *(f"{surface.name}: {text}" for text in _findings(surface)))


def _findings(surface: Surface) -> Iterator[str]:
    if not surface.residual_df:
        yield "there are only as many runs as coefficients, so the fit is exact but untested. Add runs."
    elif np.ptp(surface.y) == 0:
        yield "is the same in every run."
    elif len(surface.terms) == 1:
        yield "no term stands out of the noise, so the surface is flat."
    for level in levels_run(surface.factors, surface.x, 1)[:3]:
        yield f"only one run has {level}, so nothing checks that run. Is the level misspelt?"
    if surface.lack_of_fit.p < 0.05:
        yield (
            f"lack of fit is significant (p = {surface.lack_of_fit.p:.2g}): the surface misses by more than "
            "the replicates scatter, so its intervals are only a guide."
        )
    if (curvature := surface.curvature) and curvature.p < 0.05:
        yield (
            f"curvature is significant (p = {curvature.p:.2g}): the model cannot follow it, so do not trust its "
            "predictions. Add star points to make a central composite, and fit a quadratic."
        )
    elif surface.r2_predicted < 0.5 or surface.r2_adjusted - surface.r2_predicted > 0.2:
        yield (
            f"predicted R2 is only {surface.r2_predicted:.3f}, against an adjusted R2 of "
            f"{surface.r2_adjusted:.3f}. Try a smaller model, or add runs."
        )
    found = diagnose(surface)
    for run in np.flatnonzero(found.outlier)[:3]:
        setting = point_text(named_point(surface.factors, surface.x[run]))
        yield f"the value {surface.y[run]:g} at {setting} is an outlier for this model. Check that run."
    fit, spans = surface.least_squares, Basis(surface.factors, surface.terms).spans
    inflation = np.diag(fit.covariance) * fit.matrix.var(axis=0) * len(surface.y)
    if tangled := [
        name for name, span in zip(surface.term_names, spans, strict=True) if inflation[span].max() > 100
    ]:
        yield f"the runs hardly separate {', '.join(tangled)} (variance inflation over 100). Add other settings."
