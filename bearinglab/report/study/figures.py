"""The figures that only a study has: the ranges of its gains, other conditions, its region, and the orbits."""

import math
import textwrap
from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import numpy as np
from matplotlib.figure import Figure

from bearinglab.report.figures import GREEN, GREY, ORANGE, RED, new_figure
from bearinglab.report.fit.figures import contour_figure
from bearinglab.report.simulation.figures import draw_orbit
from bearinglab.report.study.choices import Choice
from bearinglab.report.study.words import verdict
from bearinglab.study import Study
from bearinglab.study.names import title
from bearinglab.study.orbits import case_of_orbit

_VERDICT_COLOURS = {"better": GREEN, "worse": RED, "within_noise": GREY, "depends": ORANGE}


def robustness_figure(study: Study) -> Figure:
    """Each response's change at each sample of the uncertain inputs, against the input that moves it most."""
    columns = min(len(study.spreads), 4)
    rows = math.ceil(len(study.spreads) / columns)
    figure, axes = new_figure(rows, columns, (max(3.2 * columns, 4.5), 2.8 * rows))
    for ax, (name, spread) in zip(axes, study.spreads.items(), strict=False):
        key = next(iter(spread.shares), None) or study.worth_measuring or spread.inputs.columns[0]
        text, kind = verdict(study, name)
        colour = _VERDICT_COLOURS[kind]
        ax.axhline(0, color="black", lw=0.8)
        ax.plot(spread.inputs[key], spread.observed, "x", color=GREY, ms=4, alpha=0.6)
        ax.plot(spread.inputs[key], spread.changes, "o", color=colour, ms=4, alpha=0.8)
        ax.plot(study.case.value(key), study.changes[name].change_pct or 0, "*", color="black", ms=10)
        ax.set_title(
            textwrap.fill(f"{title(name).partition(' (')[0]}: {text}", 36), fontsize=10, color=colour
        )
        ax.set_xlabel(title(key), fontsize=9)
        ax.set_ylabel("Change (%)", fontsize=9)
        ax.locator_params(nbins=5)
    for ax in axes[len(study.spreads) :]:
        ax.remove()
    return figure


def comparison_figure(study: Study, choices: Mapping[str, Choice]) -> Figure:
    """A row for each compared key and a column for each response."""
    keys, names = list(dict.fromkeys(row.key for row in study.comparison)), list(study.responses)
    figure, axes = new_figure(len(keys), len(names), (max(3.2 * len(names), 5), 2.7 * len(keys)))
    for ax, (key, name) in zip(axes, product(keys, names), strict=True):
        rows = sorted((row for row in study.comparison if row.key == key), key=lambda row: row.value)
        for kind in ("baseline", "optimum"):
            found = [getattr(row, kind)[name] for row in rows]
            ax.errorbar(
                [row.value for row in rows],
                [each.mean for each in found],
                [each.ci95[1] - each.mean for each in found],
                fmt="o-" if kind == "optimum" else "s--",
                color=choices[kind].colour,
                ms=4,
                capsize=3,
                label=choices[kind].name,
            )
        ax.set_xlabel(title(key), fontsize=9)
        ax.set_ylabel(title(name), fontsize=9)
        ax.locator_params(nbins=5)
        ax.tick_params(labelsize=8)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False)
    return figure


def region_figure(
    study: Study, name: str, choices: Mapping[str, Choice], labels: Mapping[str, str]
) -> Figure:
    """A response in the optimum's region, over its two strongest factors. The sliders show the others."""
    region, surface = study.region, study.surfaces[name]
    # The second mark is a star, which is the optimum's.
    places = {each.name: list(each.design.factors.values()) for each in list(choices.values())[:2]}
    at = region.clip(
        list(study.optimum.factors.values()) if study.changes else [f.centre for f in region.factors]
    )
    free = np.argsort(np.argsort([-share for share in surface.variance_shares_pct.values()])) < 2
    lower, upper = np.where(free, [region.lower, region.upper], at).tolist()
    # A ball that cuts nothing off the box needs no fine grid for its rim.
    radius = math.inf if region.contains(region.upper) and region.contains(region.lower) else region.radius
    figure = contour_figure(
        surface,
        at=at,
        marks={mark: x for mark, x in places.items() if region.contains(x)},
        region=replace(region, lower=lower, upper=upper, radius=radius),
        labels=labels,
    )
    figure.set_size_inches(4.4, 3.6)
    return figure


def orbits_figure(study: Study, choices: Mapping[str, Choice]) -> Figure:
    """The cage centre's path in each design, to one scale, and close up if the cage hardly moves."""
    count, orbits = len(study.orbits), study.orbits.values()
    span_um = 1e3 * max(np.ptp(orbit[name].values) for orbit in orbits for name in ("cage_x_mm", "cage_y_mm"))
    offset_um = 1e3 * max(
        np.hypot(orbit["cage_x_mm"].values, orbit["cage_y_mm"].values).max() for orbit in orbits
    )
    rows = 2 if 0 < span_um < offset_um else 1
    figure, axes = new_figure(rows, count, (min(4.2 * count, 11), (3.6 if count < 3 else 3) * rows))
    for ax, kind in zip(axes, [kind for kind in choices if kind in study.orbits] * rows, strict=True):
        orbit = study.orbits[kind]
        draw_orbit(ax, case_of_orbit(study.case, study.designs[kind], study.operating_points, orbit), orbit)
        ax.set_title(choices[kind].name, fontsize=11)
    reach = max(ax.get_xlim()[1] for ax in axes)
    for ax in axes[:count]:
        ax.set(xlim=(-reach, reach), ylim=(-reach, reach))
    for ax in axes[count:]:
        x, y = ((values.min() + values.max()) / 2 for values in np.asarray(ax.lines[0].get_data()))
        ax.set(xlim=(x - 0.6 * span_um, x + 0.6 * span_um), ylim=(y - 0.6 * span_um, y + 0.6 * span_um))
        ax.set_title(f"{ax.get_title()}, close up", fontsize=11)
    return figure
