"""Figures of a response surface: contours, 3-D views and diagnostics."""

import math
import textwrap
from collections.abc import Mapping
from itertools import combinations, cycle, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from bearinglab.doe import Region
from bearinglab.doe.factors import as_points, level_numbers, named_point
from bearinglab.doe.region import open_levels
from bearinglab.report.figures import BLUE, GREEN, GREY, ORANGE, RED, new_figure, plain
from bearinglab.report.fit.words import Labels, title
from bearinglab.surrogate import Surface

# Marker, colour and size of each marked design in turn.
MARKS = (("o", "white", 8), ("*", RED, 15), ("D", ORANGE, 7), ("s", "black", 7))
_MOST_FACTORS = 4
_MOST_CATEGORIES = 6
_LEVEL_COLOURS = (BLUE, ORANGE, GREEN, RED, GREY, "#CC79A7")


def label_of(name: str, labels: Labels = None, width: int = 34) -> str:
    """An axis label for a factor or a response."""
    return plain(textwrap.fill(title(name, labels), width, max_lines=3, placeholder="..."))


def mark_styles(names: Mapping[str, object]) -> list[dict]:
    """Keywords of `Axes.plot` for each marked design. The last, or the only one, is usually the choice."""
    styles = cycle(MARKS[1:] if len(names) == 1 else MARKS)
    return [
        {
            "marker": marker,
            "mfc": colour,
            "ms": size,
            "mec": "black",
            "ls": "",
            "label": plain(name),
            "clip_on": False,
            "zorder": 5,
        }
        for name, (marker, colour, size) in zip(names, styles, strict=False)
    ]


def panels(count: int, height: float = 3.2) -> tuple[Figure, list[Axes]]:
    """A figure of `count` panels, three to a row."""
    columns, rows = min(count, 3), math.ceil(count / 3)
    figure, axes = new_figure(rows, columns, (6, 4.2) if count == 1 else (10.5, height * rows + 0.3))
    for ax in axes[count:]:
        ax.remove()
    return figure, axes[:count]


def contour_figure(
    surface: Surface,
    *,
    at: ArrayLike | None = None,
    marks: Mapping[str, ArrayLike] | None = None,
    region: Region | None = None,
    labels: Labels = None,
) -> Figure:
    """A panel for each pair of the four strongest factors, the others held at `at` (by default, the centre).

    Dots are the runs, and `marks` are designs by name, all projected on to each panel. Outside `region` is blank.
    With categories, the panels show the strongest pair at each level of the strongest category.
    """
    region = region or Region.around(surface.factors, surface.x)
    pairs = _pairs(surface, region)
    if not pairs:
        return _curve_figure(surface, at, marks or {}, region, labels)
    count = 301 if math.isfinite(region.radius) else 121  # A ball's rim shows the grid.
    held = _held(surface, at, region)
    category, settings = _by_level(surface, held, region)
    views = list(product(_pairs(surface, region, 2) if category else pairs, settings))
    slices = [_slice(surface, pair, setting, region, count) for pair, setting in views]
    values = np.ma.concatenate([z for _, _, z in slices]).compressed()
    low, high = (values.min(), values.max()) if len(values) else (0, 1)
    if high - low <= 1e-12 * abs(high):  # a flat surface
        low, high = low - (0.05 * abs(low) or 1), high + (0.05 * abs(high) or 1)
    levels = np.asarray(MaxNLocator(14).tick_values(low, high))
    figure, axes = panels(len(views))
    for ax, ((i, j), setting), (x, y, z) in zip(axes, views, slices, strict=True):
        runs = np.unique(surface.x[_at_levels(surface.x, setting, category)], axis=0)
        runs = runs[:: 1 + len(runs) // 300]
        filled = ax.contourf(x, y, z, levels, cmap="viridis")
        ax.plot(runs[:, i], runs[:, j], ".", color="black", mec="white", mew=0.4, ms=9, label="runs")
        ax.use_sticky_edges = False
        ax.margins(0.03)
        ax.grid(False)
        for point, style in zip((marks or {}).values(), mark_styles(marks or {}), strict=True):
            place = as_points(surface.factors, point)
            if _at_levels(place, setting, category):
                ax.plot(place[i], place[j], **style)
        ax.set_title(_levels_text(surface, setting, category, labels), fontsize=10)
        ax.set(
            xlabel=label_of(surface.factors[i].name, labels), ylabel=label_of(surface.factors[j].name, labels)
        )
        ax.locator_params(nbins=5)
    figure.colorbar(filled, ax=axes, label=label_of(surface.name, labels), aspect=25)
    if marks:
        lines = {line.get_label(): line for ax in axes for line in ax.lines}
        figure.legend(handles=list(lines.values()), loc="outside upper center", ncols=5, frameon=False)
    _name_held_levels(figure, surface, held, category, labels)
    return figure


def surface_figure(surface: Surface, *, at: ArrayLike | None = None, labels: Labels = None) -> Figure:
    """The surface in three dimensions over each pair of its three strongest factors."""
    region = Region.around(surface.factors, surface.x)
    pairs = _pairs(surface, region, 3)
    if not pairs:
        return _curve_figure(surface, at, {}, region, labels)
    figure = Figure(figsize=(6, 4.5) if len(pairs) == 1 else (10.5, 3.6), layout="constrained")
    slices = [_slice(surface, pair, at, region, 25) for pair in pairs]
    low, high = min(z.min() for _, _, z in slices), max(z.max() for _, _, z in slices)
    for index, ((i, j), (x, y, z)) in enumerate(zip(pairs, slices, strict=True)):
        ax = figure.add_subplot(1, len(pairs), index + 1, projection="3d")
        ax.plot_surface(
            x, y, z.filled(np.nan), cmap="viridis", vmin=low, vmax=high, edgecolor="white", lw=0.15
        )
        for axis, name in (
            (ax.xaxis, surface.factors[i].name),
            (ax.yaxis, surface.factors[j].name),
            (ax.zaxis, surface.name),
        ):
            axis.set_label_text(label_of(name, labels, 28), fontsize=8)
            axis.set_major_locator(MaxNLocator(4))
        ax.tick_params(labelsize=7, pad=0)
        ax.set_box_aspect(None, zoom=0.78)
        ax.set_facecolor("none")  # or it covers its neighbour's label
    _name_held_levels(figure, surface, _held(surface, at, region), [], labels)
    return figure


def levels_figure(surface: Surface, *, at: ArrayLike | None = None, labels: Labels = None) -> Figure:
    """The prediction and its 95 % confidence interval at each level of each category, the others held at `at`."""
    held = _held(surface, at, Region.around(surface.factors, surface.x))
    categories = sorted([i for i in _strongest(surface) if surface.factors[i].levels][:_MOST_CATEGORIES])
    most = max(len(surface.factors[index].levels) for index in categories)
    figure, axes = panels(len(categories))
    figure.set_figheight((1.5 + 0.22 * most) * math.ceil(len(categories) / 3))
    for ax, index in zip(axes, categories, strict=True):
        factor, rows = surface.factors[index], range(len(surface.factors[index].levels))
        points = np.tile(held, (len(rows), 1))
        points[:, index] = level_numbers(factor)
        ax.hlines(rows, *surface.confidence_interval(points), color=BLUE)
        ax.plot(surface.predict(points), rows, "o", color=BLUE)
        ax.set_yticks(rows, [plain(textwrap.fill(level, 24, max_lines=2)) for level in factor.levels])
        ax.set(xlabel=label_of(surface.name, labels), ylim=(len(rows) - 0.5, -0.5))
        ax.set_title(label_of(factor.name, labels), fontsize=10)
        ax.locator_params(axis="x", nbins=5)
    _name_held_levels(figure, surface, held, categories if len(categories) == 1 else [], labels)
    return figure


def _strongest(surface: Surface) -> list[int]:
    return np.argsort([-share for share in surface.variance_shares_pct.values()], kind="stable").tolist()


def _free(surface: Surface, region: Region) -> list[int]:
    """The factors that the region lets vary, categories apart, strongest first."""
    graded = (i for i in _strongest(surface) if not surface.factors[i].levels)
    return [i for i in graded if region.upper[i] > region.lower[i]]


def _pairs(surface: Surface, region: Region, most: int = _MOST_FACTORS) -> list[tuple[int, int]]:
    return list(combinations(sorted(_free(surface, region)[:most]), 2))


def _held(surface: Surface, at: ArrayLike | None, region: Region) -> np.ndarray:
    return region.clip([f.centre for f in surface.factors]) if at is None else as_points(surface.factors, at)


def _slice(
    surface: Surface, pair: tuple[int, int], at: ArrayLike | None, region: Region, count: int
) -> tuple[np.ndarray, np.ndarray, np.ma.MaskedArray]:
    x, y = np.meshgrid(*(np.linspace(region.lower[i], region.upper[i], count) for i in pair))
    points = np.tile(_held(surface, at, region), (count, count, 1))
    points[..., pair[0]], points[..., pair[1]] = x, y
    values = surface.predict(points)
    return x, y, np.ma.masked_where(~(region.contains(points) & np.isfinite(values)), values)


def _curve_figure(
    surface: Surface, at: ArrayLike | None, marks: Mapping[str, ArrayLike], region: Region, labels: Labels
) -> Figure:
    """With one factor free, the surface is a curve, or a curve for each level. With none, it is its levels."""
    free, held = _free(surface, region), _held(surface, at, region)
    if not free and open_levels(region):
        return levels_figure(surface, at=held, labels=labels)
    index = next(iter(free), 0)
    category, settings = _by_level(surface, held, region)
    figure, (ax,) = panels(1)
    for setting, colour in zip(settings, _LEVEL_COLOURS, strict=False):
        points = np.tile(setting, (101, 1))
        points[:, index] = along = np.linspace(region.lower[index], region.upper[index], 101)
        is_first = setting is settings[0]
        band = surface.prediction_interval(points)
        band_label = "95 % prediction interval" if is_first else ""
        ax.fill_between(along, *band, color=colour, alpha=0.15, label=band_label)
        name = _levels_text(surface, setting, category, labels) or "fit"
        ax.plot(along, surface.predict(points), color=colour, label=name)
        if len(surface.factors) == 1 + len(category):
            own = _at_levels(surface.x, setting, category)
            dots: dict[str, Any] = {
                "color": colour if category else "black",
                "label": "runs" if is_first else "",
            }
            ax.plot(surface.x[own, index], surface.y[own], ".", **dots)
    for point, style in zip(marks.values(), mark_styles(marks), strict=True):
        ax.plot(as_points(surface.factors, point)[index], surface.predict(point), **style)
    ax.set(xlabel=label_of(surface.factors[index].name, labels), ylabel=label_of(surface.name, labels))
    ax.legend(frameon=False)
    _name_held_levels(figure, surface, held, category, labels)
    return figure


def _by_level(surface: Surface, held: np.ndarray, region: Region) -> tuple[list[int], list[np.ndarray]]:
    """The strongest category that has few enough levels to draw, as a list of one or none; `held` at each level."""
    levels = open_levels(region)
    for index in _strongest(surface):
        if 1 < len(levels.get(index, ())) <= len(_LEVEL_COLOURS):
            return [index], [np.where(np.arange(len(held)) == index, level, held) for level in levels[index]]
    return [], [held]


def _at_levels(points: np.ndarray, setting: np.ndarray, categories: list[int]) -> np.ndarray:
    return (points[..., categories] == setting[categories]).all(axis=-1)


def _levels_text(surface: Surface, point: np.ndarray, categories: list[int], labels: Labels) -> str:
    named = list(named_point(surface.factors, point).items())
    parts = (f"{title(named[index][0], labels)} = {named[index][1]}" for index in categories)
    return plain(textwrap.shorten(", ".join(parts), 50 * len(categories) + 10, placeholder="..."))


def _name_held_levels(
    figure: Figure, surface: Surface, held: np.ndarray, drawn: list[int], labels: Labels
) -> None:
    """A category has no centre to be held at, so the figure says which level it shows."""
    if others := [i for i, factor in enumerate(surface.factors) if factor.levels and i not in drawn]:
        figure.supxlabel(f"at {_levels_text(surface, held, others, labels)}", fontsize=9)
