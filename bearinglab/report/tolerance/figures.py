"""The windows among the limits that bound them, and the spread of production."""

import itertools
import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from bearinglab.report.figures import BLUE, GREEN, GREY, ORANGE, RED, new_figure
from bearinglab.study import Tolerancing
from bearinglab.study.estimates import sign
from bearinglab.study.responses import label
from bearinglab.study.tolerancing.imperfections import harm
from bearinglab.study.tolerancing.search import slices
from bearinglab.study.tolerancing.survey import key_of
from bearinglab.study.variants import variant
from bearinglab.tolerance.production import SampleStatistics
from bearinglab.tolerance.wording import design_label

_COLOURS = (RED, ORANGE, "#CC79A7", "#56B4E9", "#000000", GREY)
_GOOD = "#d5efe5"


def windows_figure(result: Tolerancing) -> Figure:
    """Each pair of windows within its bounds, among the runs and the limits."""
    pairs = list(itertools.combinations(result.windows, 2))
    figure, axes = new_figure(1, len(pairs), size=(max(3.4 * len(pairs), 7), 4.2))
    colours = dict(zip((n for n, limit in result.limits.items() if limit.counts), itertools.cycle(_COLOURS)))
    for ax, pair in zip(axes, pairs, strict=True):
        _pair(ax, result, colours, *pair)
    handles = [
        Patch(facecolor="none", edgecolor=BLUE, lw=2, label="window"),
        Patch(color=_GOOD, label="every limit met"),
        *axes[0].get_legend_handles_labels()[0],
        *(Line2D([], [], color=colour, label=label(name)) for name, colour in colours.items()),
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=5, frameon=False, fontsize=9)
    return figure


def _pair(ax: Axes, result: Tolerancing, colours: dict[str, str], across: str, up: str) -> None:
    forecast, windows = result.forecast, result.windows
    others = {name: window for name, window in windows.items() if name not in (across, up)}
    hidden = tuple(index for index, name in enumerate(windows) if name in others)
    x, y = forecast.axes[across], forecast.axes[up]
    worst = np.full((len(y), len(x)), -1.0)
    for name, colour in colours.items():
        limit = result.limits[name]
        guarded = forecast.guarded[name][slices(forecast, others, inner=True)].max(axis=hidden).T
        for key, most in result.drawing.imperfections.items():
            guarded = guarded + harm(forecast.survey, forecast.imperfections[key], name, most)
        excess = limit.excess(sign(limit.goal) * guarded)
        worst = np.maximum(worst, excess / (np.abs(excess).max() or 1))
        if excess.min() < 0 < excess.max():
            ax.contour(x, y, excess, [0], colors=[colour], linewidths=1.3)
    ax.contourf(x, y, worst, [-2, 0], colors=[_GOOD])
    corner = windows[across].min, windows[up].min
    ax.add_patch(
        Rectangle(corner, windows[across].width, windows[up].width, fill=False, ec=BLUE, lw=2, zorder=3)
    )
    runs = forecast.survey.table
    ax.plot(runs[key_of(across)], runs[key_of(up)], ".", color=GREY, ms=3, label="runs")
    baseline = variant(forecast.study.case, forecast.study.baseline.factors)
    ax.plot(*(baseline.value(key_of(n)) for n in (across, up)), "o", color=GREY, label="baseline", zorder=4)
    if result.around != "baseline":
        design = forecast.clearances[across], forecast.clearances[up]
        ax.plot(*design, "*", color="black", ms=11, label=design_label(result.around), zorder=4)
    ax.use_sticky_edges = False
    ax.set(xlabel=f"{across} clearance, mm", ylabel=f"{up} clearance, mm")
    ax.locator_params(nbins=5)


def production_figure(result: Tolerancing) -> Figure:
    """Histograms of the running clearances and, under them, of the responses."""
    made, unsorted = result.production, result.unsorted
    rows = 1 + math.ceil(len(made.responses) / 3)
    figure, axes = new_figure(rows, 3, size=(10, 0.5 + 2.4 * rows))
    for ax, (name, spread) in zip(axes, made.clearances.items(), strict=False):
        _histogram(ax, spread, unsorted.clearances[name] if unsorted else None, result.windows[name])
        _rug(ax, result, f"{name}_mm")
        ax.set_xlabel(f"running {name} clearance, mm")
    for ax, (name, spread) in zip(axes[3:], made.responses.items(), strict=False):
        limit = result.limits[name]
        _histogram(ax, spread, unsorted.responses[name] if unsorted else None, (limit.value,) * limit.counts)
        ax.axvline(limit.design, color=GREEN, label=f"{design_label(result.around)}, simulated")
        _rug(ax, result, name)
        ax.set_xlabel(label(name))
    legend = {
        text: handle for ax in axes for handle, text in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    for ax in axes:
        ax.set_visible(ax.has_data())
    figure.legend(legend.values(), legend.keys(), loc="outside upper center", ncols=5, frameon=False)
    return figure


def _rug(ax: Axes, result: Tolerancing, column: str) -> None:
    if result.trial:
        values = result.trial.table[column]
        heights = np.full(len(values), 0.05)
        ax.plot(values, heights, "k|", ms=9, transform=ax.get_xaxis_transform(), label="whole bearings")


def _histogram(
    ax: Axes, spread: SampleStatistics, unsorted: SampleStatistics | None, limits: tuple[float, ...]
) -> None:
    ax.stairs(
        spread.counts / np.diff(spread.edges), spread.edges, fill=True, color=BLUE, label="to the drawing"
    )
    if unsorted:
        ax.stairs(
            unsorted.counts / np.diff(unsorted.edges),
            unsorted.edges,
            color=ORANGE,
            lw=1.5,
            label="without sorting",
        )
    for limit in limits:
        ax.axvline(limit, color=RED, ls="--", label="window or limit")
    ax.set_yticks([])
    ax.spines["left"].set_visible(False)
    ax.locator_params(axis="x", nbins=5)
    ax.ticklabel_format(axis="x", useOffset=False)
