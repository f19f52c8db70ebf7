"""The part of a calculation record that shows the choice of a group and two fits."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from bearinglab.bearing import Selection
from bearinglab.bearing.choices import Choice
from bearinglab.bearing.results import load_cases
from bearinglab.report.figures import RED, new_figure, plain
from bearinglab.report.rating.selection import (
    names_of,
    range_um,
    selection_headline,
    selection_tables,
    shortlist,
    why_rejected,
)


def selection_section(selection: Selection) -> dict[str, Any]:
    """What rating/selection.html shows."""
    every = [*selection.choices, *selection.rejected]
    low = min(0.0, *(choice.running_clearance_mm.min for choice in every))
    high = max(0.0, *(choice.running_clearance_mm.max for choice in every))
    points = [point.name for point in load_cases(selection.rating)]
    return {
        "headline": selection_headline(selection),
        "works": bool(selection.choices),
        "figure": ranges_figure(shortlist(selection), points),
        "tables": list(selection_tables(selection)),
        "points": points,
        "span_um": (1e3 * low - 1, 1e3 * high + 1),
        "every": [([*names_of(c), *range_um(c), c.life_h], _bars(c), why_rejected(c)) for c in every],
    }


def _bars(choice: Choice) -> str:
    """An SVG path with one line for each point, in um across and in points down."""
    return "".join(
        f"M{1e3 * low:.1f} {row + 0.5}H{1e3 * high:.1f}" for row, (low, high) in enumerate(choice.by_point_mm)
    )


def ranges_figure(choices: Sequence[Choice], points: Sequence[str]) -> Figure:
    """Each choice's range of running clearance, with one bar for each point."""
    figure, (ax,) = new_figure(size=(9, 1.4 + len(choices) * min(0.2 + 0.08 * len(points), 0.9)))
    ends = 1e3 * np.array([choice.by_point_mm for choice in choices])
    rows, height = np.arange(len(choices)), 0.8 / len(points)
    colours = colormaps["viridis"](np.linspace(0.15, 0.9, len(points)))
    for index, name in enumerate(points):
        low, high = ends[:, index].T
        at = rows - 0.4 + (index + 0.5) * height
        ax.barh(at, high - low, 0.9 * height, low, color=colours[index], label=plain(name[:40]))
    margin = 0.08 * (max(ends.max(), 0) - min(ends.min(), 0)) + 1
    left, right = min(ends.min(), 0) - margin, max(ends.max(), 0) + margin
    ax.axvspan(left, 0, color=RED, alpha=0.12, linewidth=0, zorder=0)
    ax.set_yticks(rows, [", ".join(names_of(choice)) for choice in choices])
    ax.set(xlabel="Running radial clearance, \N{MICRO SIGN}m. Shaded: preload", xlim=(left, right))
    ax.invert_yaxis()
    if 1 < len(points) <= 12:
        figure.legend(loc="outside upper center", ncols=min(len(points), 4), frameon=False)
    return figure
