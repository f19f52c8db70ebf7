"""The figure of a study's search: its regions, and the design that was best after each."""

from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from bearinglab.report.figures import BLUE, GREY, ORANGE
from bearinglab.report.fit.figures import label_of, mark_styles, panels
from bearinglab.study import Study
from bearinglab.study.names import title
from bearinglab.study.sampling import EXPLORING

_MOST_PAIRED = 4


def path_figure(study: Study) -> Figure:
    """A panel for each pair of factors. With one factor, or many, each is drawn against the region's number."""
    keys, regions = list(study.factors), study.atlas.regions
    levels = np.array([[(factor.low, factor.high) for factor in region.factors] for region in regions])
    chosen = [(each.choice or study.baseline).factors for each in study.rounds if not each.rejected]
    path = np.array([list(design.values()) for design in (study.baseline.factors, *chosen)])
    if 2 <= len(keys) <= _MOST_PAIRED:
        pairs = list(combinations(range(len(keys)), 2))
        figure, axes = panels(len(pairs))
        for ax, pair in zip(axes, pairs, strict=True):
            _draw_pair(ax, study, [keys[i] for i in pair], levels[:, pair], path[:, pair])
    else:
        figure, axes = panels(len(keys))
        for column, (ax, key) in enumerate(zip(axes, keys, strict=True)):
            numbers = np.arange(1, len(regions) + 1)
            ax.vlines(numbers, *levels[:, column].T, color=BLUE, lw=10, alpha=0.25, label="regions")
            ax.plot(numbers, path[1:, column], "o-", color=ORANGE, label="best so far")
            bound = study.plan.bounds[key]
            ax.hlines([bound.least, bound.most], 0.5, len(regions) + 0.5, GREY, "--", label="bounds")
            ax.set(xlabel="Region", ylabel=label_of(title(key)), xticks=numbers)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=6, frameon=False)
    return figure


def _draw_pair(ax: Axes, study: Study, keys: list[str], levels: np.ndarray, path: np.ndarray) -> None:
    bounds = np.array([(study.plan.bounds[key].least, study.plan.bounds[key].most) for key in keys])
    ax.add_patch(_box(bounds, edgecolor=GREY, ls="--", fill=False, label="bounds"))
    corners: dict[tuple[float, float], list[str]] = {}
    for number, box in enumerate(levels, 1):
        patch = ax.add_patch(_box(box, facecolor=(BLUE, 0.07), edgecolor=BLUE, lw=0.7))
        if number == len(levels):
            patch.set(linewidth=2, label="regions")
        corners.setdefault((box[0, 0], box[1, 1]), []).append(str(number))
    for corner, numbers in corners.items():
        ax.annotate(
            ", ".join(numbers), corner, (2, -2), textcoords="offset points", va="top", color=BLUE, size=8
        )
    runs = study.runs[study.runs["stage"].isin(EXPLORING)][keys].drop_duplicates().to_numpy()
    ax.plot(*runs.T, ".", color="black", ms=2.5, alpha=0.5, label="runs")
    ax.plot(*path.T, ".-", color=ORANGE, label="best so far")
    marks = {"baseline": study.baseline} | ({"optimum": study.optimum} if study.changes else {})
    for design, style in zip(marks.values(), mark_styles(marks), strict=True):
        ax.plot(*(design.factors[key] for key in keys), **style)
    for axis, set_scale, key, values, (least, most) in zip(
        (ax.xaxis, ax.yaxis), (ax.set_xscale, ax.set_yscale), keys, runs.T, bounds, strict=True
    ):
        if min(values.min(), least) > 0 and most > 4 * least:
            set_scale("log")
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter(FormatStrFormatter("%g"))
            axis.set_minor_formatter(NullFormatter())
        axis.set_label_text(label_of(title(key)))
    ax.grid(False)


def _box(ends: np.ndarray, **style: Any) -> Rectangle:
    (left, right), (bottom, top) = ends
    return Rectangle((left, bottom), right - left, top - bottom, **style)
