"""Figures that show whether a fit can be believed."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy import stats

from bearinglab.report.figures import BLUE, GREY, RED, new_figure
from bearinglab.report.fit.figures import label_of
from bearinglab.report.fit.words import Labels
from bearinglab.surrogate import Diagnostics, Surface, diagnose


def residual_figure(surface: Surface, labels: Labels = None) -> Figure:
    """The residuals against the fitted values and against normal quantiles: narrow, to stand beside an ANOVA."""
    found = diagnose(surface)
    figure, (spread, normal) = new_figure(2, 1, (3.2, 3.9))
    _draw_residuals(spread, found.fitted, found)
    spread.set_xlabel(f"{label_of(surface.name, labels, 30)}, fitted{' log' if surface.log else ''}")
    residuals, name = _residuals(found)
    ranked = np.sort(residuals[np.isfinite(residuals)])
    normal.plot(stats.norm.ppf((np.arange(len(ranked)) + 0.5) / len(ranked)), ranked, **_dots(found))
    normal.axline((0, 0), slope=0 if name == "residual" else 1, color=GREY, lw=1)
    normal.set(xlabel="normal quantile", ylabel=name)
    for ax in (spread, normal):
        ax.locator_params(nbins=4)
        ax.tick_params(labelsize=8)
        ax.xaxis.label.set_fontsize(9)
        ax.yaxis.label.set_fontsize(9)
    return figure


def diagnostics_figure(surface: Surface, labels: Labels = None) -> Figure:
    """Observed against fitted, the residuals in the table's order, influence, and each factor's share."""
    found = diagnose(surface)
    figure, (match, order, influence, shares) = new_figure(2, 2, (9, 5.6))
    scale = " (log)" if surface.log else ""
    match.plot(found.fitted, found.fitted + found.residual, **_dots(found))
    match.axline((found.fitted[0], found.fitted[0]), slope=1, color=GREY, lw=1)
    match.set(xlabel=f"fitted{scale}", ylabel=f"observed{scale}")
    _draw_residuals(order, np.arange(len(surface.y)) + 1, found)
    order.set_xlabel("run, in the table's order")
    order.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    influence.plot(found.leverage, found.cooks_distance, **_dots(found))
    influence.set(xlabel="leverage", ylabel="Cook's distance", xlim=(0, None))
    strongest = sorted(surface.variance_shares_pct.items(), key=lambda item: item[1])[-8:]
    shares.barh(range(len(strongest)), np.nan_to_num([share for _, share in strongest]), color=BLUE)
    shares.set_yticks(
        range(len(strongest)), [label_of(name, labels, 22) for name, _ in strongest], fontsize=8
    )
    shares.set(xlabel="share of the variance (%)", xlim=(0, 100))
    return figure


def _draw_residuals(ax: Axes, along: np.ndarray, found: Diagnostics) -> None:
    residuals, name = _residuals(found)
    ax.plot(along, residuals, **_dots(found))
    ax.plot(along[found.outlier], residuals[found.outlier], "o", color=RED)
    ax.axhline(0, color=GREY, lw=1)
    ax.set_ylabel(name)


def _residuals(found: Diagnostics) -> tuple[np.ndarray, str]:
    if np.isfinite(found.studentized).any():
        return found.studentized, "studentized residual"
    return found.residual, "residual"


def _dots(found: Diagnostics) -> dict[str, Any]:
    return {"marker": "o", "ls": "", "ms": 4 if len(found.fitted) < 300 else 1.5, "color": BLUE}
