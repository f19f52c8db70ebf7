"""A canvas to draw on, in inches, and the labels that tie a key to a place on it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from bearinglab.case.roller_case import Case
from bearinglab.report.figures import BLUE, GREY

Point = tuple[float, float]

INK, RING, ROLLER, CAGE, GAP = "#1F2937", "#D5D9DF", "#DCECF7", "#F6C964", "#5FCBAA"
CENTRE_LINE = (0, (9, 2, 1.5, 2))
_LINE_HEIGHT = 0.17


class Canvas:
    """A figure whose coordinates are inches from its lower left corner."""

    def __init__(self, case: Case, size: Point) -> None:
        self.case = case
        self.figure = Figure(figsize=size)
        self._ax = self.figure.add_axes((0, 0, 1, 1), xlim=(0, size[0]), ylim=(0, size[1]))
        self._ax.set_axis_off()
        self._assumed = case.assumed()

    def shape(self, corners: Sequence[Point], fill: str, edge: str = INK) -> None:
        self._ax.add_patch(Polygon(corners, facecolor=fill, edgecolor=edge, linewidth=0.9))

    def box(self, left: float, right: float, y0: float, y1: float, fill: str, edge: str = INK) -> None:
        self.shape([(left, y0), (right, y0), (right, y1), (left, y1)], fill, edge)

    def circle(self, centre: Point, radius: float, fill: str = "none", **style: Any) -> None:
        self._ax.add_patch(Circle(centre, radius, facecolor=fill, edgecolor=INK, linewidth=0.7, **style))

    def line(self, *points: Point, colour: str = INK, width: float = 0.6, **style: Any) -> None:
        self._ax.plot(*np.transpose(points), color=colour, linewidth=width, solid_capstyle="butt", **style)

    def arrow(self, start: Point, end: Point, heads: str = "<|-|>", colour: str = BLUE) -> None:
        style = {"arrowstyle": heads, "color": colour, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 9}
        self._ax.annotate("", end, start, arrowprops=style)

    def leader(self, *points: Point) -> None:
        """A thin line that ends in a dot on what a label names."""
        self.line(*points, colour=BLUE, width=0.7, marker="o", markersize=3, markevery=[-1], zorder=4)

    def text(self, at: Point, words: str, align: str = "left", **style: Any) -> None:
        plain: dict[str, Any] = {"fontsize": 9, "color": GREY, "va": "center", "parse_math": False}
        self._ax.text(*at, words, ha=align, **plain | style)

    def heading(self, at: Point, words: str, size: float = 10.5) -> None:
        self.text(at, words, color=INK, fontsize=size, fontweight="bold")

    def label(self, at: Point, key: str, *notes: str, align: str = "left", **style: Any) -> None:
        """A key with its value, and lines of explanation below it."""
        value = self.case.value(key)
        assumed = key in self._assumed
        shown = f"{float(f'{value:.4g}') if assumed else value:.8g}"
        if assumed:
            shown += " *"
        self.text(at, f"{key} = {shown}", align, **{"color": BLUE, "fontsize": 9.5} | style)
        for row, note in enumerate(notes, 1):
            self.text((at[0], at[1] - row * _LINE_HEIGHT), note, align)
