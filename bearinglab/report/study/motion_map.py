"""The map that opens a study's report: where the cage whirls, with the runs, the regions and the designs."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import FormatStrFormatter, LogLocator, MaxNLocator, NullLocator

from bearinglab.report.explorer.fitted import Fitted
from bearinglab.report.figures import BLUE, GREY, new_figure, plain
from bearinglab.report.fit.figures import label_of
from bearinglab.report.study.choices import Choice
from bearinglab.report.study.words import at_main_point
from bearinglab.study.names import design_text, listed, noun, title
from bearinglab.study.sampling import HELD, OBSERVATION, WHIRLING
from bearinglab.study.side_effects import main_point

_USUAL = ("clearance.guide_mm", "clearance.pocket_mm")
_SHADES = LinearSegmentedColormap.from_list("motion", ["#dcebf5", "#fbdcb8"])
_MARKERS = {
    "stationary": "s",
    "oscillating": "o",
    "forward whirl": "^",
    "backward whirl": "v",
    "irregular": "d",
}
_GRID = 90


def motion_map(fitted: Fitted, choices: Mapping[str, Choice]) -> tuple[Figure, str]:
    """The figure and its caption. With one factor, the first response goes up the side."""
    study, keys = fitted.study, list(fitted.study.factors)
    shown, response = _shown(fitted), next(iter(study.responses))
    figure, (ax,) = new_figure(size=(4.4, 4.5))
    ax.grid(False)
    runs = fitted.runs[fitted.runs["operating_point"] == main_point(study.plan)]
    names = [keys[i] for i in shown]
    if len(shown) == 1:
        names.append(response)
        # The designs are marked at the response over all operating points, so the runs must be too.
        runs = runs.drop(columns=response).merge(fitted.table[[*OBSERVATION, response]], "left", OBSERVATION)
        runs.loc[runs["status"] != "ok", response] = runs[response].min()
        ax.margins(y=0.15)
    _draw_runs(ax, runs, names, fitted.has_motion)
    for axis, column in zip((ax.xaxis, ax.yaxis), shown, strict=False):
        _scale(axis, fitted, column)
    _draw_regions(ax, fitted, shown)
    for choice in choices.values():
        values = {name: found.mean for name, found in choice.design.confirmed.items()} | choice.design.factors
        place = [values[name] for name in names]
        ax.plot(*place, "o", ms=17, color=choice.colour, mec="white", clip_on=False, zorder=5)
        style = {"color": "white", "weight": "bold", "size": 8.5, "zorder": 5}
        ax.text(place[0], place[1], choice.badge, style, ha="center", va="center_baseline")
    shades = _shade(ax, fitted, shown) if fitted.has_motion else []
    ax.set(xlabel=label_of(title(names[0]), width=50), ylabel=label_of(title(names[1]), width=45))
    handles = [*shades, *ax.get_legend_handles_labels()[0]]
    spacing = {"handletextpad": 0.4, "columnspacing": 1, "labelspacing": 0.25, "handlelength": 1.2}
    figure.legend(handles=handles, loc="outside upper center", ncols=3, frameon=False, fontsize=9, **spacing)
    return figure, _caption(fitted, [keys[i] for i in shown])


def _shown(fitted: Fitted) -> list[int]:
    """The guide and pocket clearances, or in their place the factors that change the cage's motion most."""
    keys, lengths = list(fitted.study.factors), fitted.map.motion.lengths
    return sorted(sorted(range(len(keys)), key=lambda i: (keys[i] not in _USUAL, lengths[i]))[:2])


def _draw_runs(ax: Axes, runs: pd.DataFrame, names: list[str], by_motion: bool) -> None:
    good = runs[runs["status"] == "ok"]
    groups = dict(list(good.groupby("orbit_type"))) if by_motion else {"run": good}
    for kind in sorted(groups, key=lambda kind: (kind not in HELD, kind)):
        colour = "#a34a00" if by_motion and kind not in HELD else "#1f4e6e"
        style: dict[str, Any] = {
            "ms": 3.5,
            "color": colour,
            "mew": 0,
            "alpha": 0.8,
            "label": plain(str(kind) or "run"),
        }
        ax.plot(*groups[kind][names].to_numpy().T, _MARKERS.get(str(kind), "o"), **style)
    if len(failed := runs.loc[runs["status"] != "ok", names]):
        ax.plot(*failed.to_numpy().T, "x", ms=4, color="black", label="failed")


def _scale(axis: Axis, fitted: Fitted, column: int) -> None:
    """Over the bounds and the runs, in ratios if they are far apart."""
    values = fitted.runs[list(fitted.study.factors)[column]]
    least = min(fitted.scale.lower[column], values.min())
    most = max(fitted.scale.upper[column], values.max())
    name, ax = "x" if axis is axis.axes.xaxis else "y", axis.axes
    if least > 0 and most > 4 * least and not fitted.first.whole[column]:
        margin = (most / least) ** 0.04
        ax.set(**{f"{name}scale": "log", f"{name}lim": (least / margin, most * margin)})
        axis.set_major_locator(LogLocator(subs=(1, 2, 3, 5) if most < 30 * least else (1, 3)))
        axis.set_major_formatter(FormatStrFormatter("%g"))
        axis.set_minor_locator(NullLocator())
    else:
        margin = 0.04 * (most - least)
        ax.set(**{f"{name}lim": (least - margin, most + margin)})
        axis.set_major_locator(MaxNLocator(5, integer=bool(fitted.first.whole[column])))


def _draw_regions(ax: Axes, fitted: Fitted, shown: list[int]) -> None:
    for number, region in enumerate(fitted.study.atlas.regions, 1):
        ends = [(region.lower[i], region.upper[i]) for i in shown]
        # With one factor, each region is a bar near the foot of the plot.
        (left, right), (bottom, top) = (*ends, (0.04 * number - 0.03, 0.04 * number))[:2]
        where = ax.transData if len(shown) > 1 else ax.get_xaxis_transform()
        box = Rectangle(
            (left, bottom), right - left, top - bottom, fill=False, ec=BLUE, lw=0.7, transform=where
        )
        ax.add_artist(box).set_label("region" if number == 1 else "")
        ax.annotate(str(number), (left, top), (2, -1), where, "offset points", va="top", color=BLUE, size=8)


def _shade(ax: Axes, fitted: Fitted, shown: list[int]) -> list[Patch]:
    """The other factors are the answer's. Where no runs were made stays white."""
    lines = [
        (np.geomspace if axis.get_scale() == "log" else np.linspace)(*axis.get_view_interval(), _GRID)
        for axis in (ax.xaxis, ax.yaxis)
    ]
    x = np.tile(np.array(list(fitted.study.optimum.factors.values()), dtype=float), (_GRID, _GRID, 1))
    for column, values in zip(shown, np.meshgrid(*lines), strict=False):
        x[..., column] = values
    share = np.ma.masked_where(~fitted.holds(x), fitted.map.whirling(x)[0])
    limits = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
    ax.pcolormesh(*lines, share, cmap=_SHADES, vmin=0, vmax=1, zorder=0)
    ax.set(**limits)
    points = fitted.map.points
    return [
        Patch(fc=_SHADES(float(each)), ec=GREY, lw=0.3, label=_motion_label(round(each * points), points))
        for each in np.unique(share.compressed())
    ]


def _motion_label(count: int, points: int) -> str:
    if not count:
        return "no whirl"
    return "whirl" if points == 1 else f"whirl at {count} of {points} points"


def _caption(fitted: Fitted, shown: list[str]) -> str:
    study = fitted.study
    others = {key: value for key, value in study.optimum.factors.items() if key not in shown}
    if not fitted.has_motion:
        return f"The runs over {listed(map(noun, shown))}. They do not name the cage's motion."
    if not fitted.table[WHIRLING].any():
        return f"The cage whirls in none of the search's runs. The small marks are those runs{at_main_point(study)}."
    held = f", at {design_text(others)}" if others else ""
    return f"Where the cage whirls{held}. The small marks are the search's runs, by their motion{at_main_point(study)}."
