"""The figure of a front, and the report of a search on surfaces."""

from collections.abc import Mapping
from itertools import combinations
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from bearinglab.doe.factors import point_text
from bearinglab.files.output import write_text
from bearinglab.files.spreadsheets import write_csv
from bearinglab.optimize import Front
from bearinglab.optimize.outcome import FrontResult
from bearinglab.report.figures import BLUE, GREEN, GREY, ORANGE, plain
from bearinglab.report.fit.figures import Labels, contour_figure, label_of, mark_styles, panels
from bearinglab.report.fit.words import title
from bearinglab.report.rendering import render
from bearinglab.surrogate.predictions import prediction_table

_MOST_OBJECTIVES = 6
_LEVEL_COLOURS = (BLUE, ORANGE, GREEN, "#CC79A7", "#56B4E9", "black")


def front_figure(
    front: Front,
    *,
    marks: Mapping[str, Mapping[str, float]] | None = None,
    labels: Labels = None,
    far: np.ndarray | None = None,
) -> Figure:
    """A panel for each pair of objectives; for one objective, against each factor. `far` designs are grey."""
    table, objectives = front.table(), front.goals.objectives[:_MOST_OBJECTIVES]
    pairs = list(combinations(objectives, 2)) or [(factor.name, objectives[0]) for factor in front.factors]
    far = np.zeros(len(front), dtype=bool) if far is None else far
    groups = [(far, GREY, "front, far from the runs")]
    groups += [(chosen & ~far, colour, label) for chosen, colour, label in _by_level(front)]
    figure, axes = panels(len(pairs))
    for ax, (across, up) in zip(axes, pairs, strict=True):
        for chosen, colour, label in groups:
            if chosen.any():
                ax.plot(
                    table[across][chosen], table[up][chosen], ".", color=colour, ms=4, alpha=0.55, label=label
                )
        for design, style in zip((marks or {}).values(), mark_styles(marks or {}), strict=True):
            if across in design and up in design:
                ax.plot(design[across], design[up], **style)
        ax.set(xlabel=label_of(across, labels), ylabel=label_of(up, labels))
        ax.locator_params(nbins=5)
    columns = 2 if len(groups) > 2 and len(pairs) == 1 else 4
    handles, texts = axes[0].get_legend_handles_labels()
    legend = figure.legend(handles, texts, loc="outside upper center", ncols=columns, frameon=False)
    for dot in legend.get_lines():
        if dot.get_marker() == ".":
            dot.set(markersize=10, alpha=1)
    return figure


def _by_level(front: Front) -> list[tuple[np.ndarray, str, str]]:
    """The designs, colour and label of each combination of levels on the front, if colours can tell them apart."""
    categories = [factor.name for factor in front.factors if factor.levels]
    texts = np.array([point_text(row) for row in front.table()[categories].to_dict("records")])
    kinds = list(dict.fromkeys(texts.tolist()))
    if not categories or len(kinds) > len(_LEVEL_COLOURS):
        return [(np.ones(len(front), dtype=bool), BLUE, "front")]
    return [(texts == kind, colour, plain(kind)) for kind, colour in zip(kinds, _LEVEL_COLOURS, strict=False)]


def write_front(folder: Path, outcome: FrontResult, source: str) -> None:
    """Write front.csv and the self-contained report front.html."""
    front, choice = outcome.front, outcome.front.x[outcome.index]
    table = prediction_table(outcome.surfaces, front.x)
    table.insert(table.shape[1], "chosen", np.arange(len(front)) == outcome.index, allow_duplicates=True)
    write_csv(folder / "front.csv", table)
    marks = {"choice": front.design(outcome.index)}
    page = render(
        "front/page.html",
        title=f"Best design from {source}",
        outcome=outcome,
        label=title,
        front=front_figure(front, marks=marks, far=outcome.far) if len(front) > 1 else None,
        contours={
            name: contour_figure(surface, at=choice, marks={"choice": choice}, region=outcome.region)
            for name, surface in outcome.surfaces.items()
        },
    )
    write_text(folder / "front.html", page)
