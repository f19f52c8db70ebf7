"""The figures, report and files of a validation."""

import itertools
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from bearinglab.files.output import write_text
from bearinglab.files.spreadsheets import write_csv
from bearinglab.files.toml import write_toml
from bearinglab.report.figures import BLUE, GREY, ORANGE, RED, new_figure, save_figure
from bearinglab.report.rendering import render
from bearinglab.report.validation.tables import error_table, input_table, point_table
from bearinglab.validation import Calibration, Validation
from bearinglab.validation.comparison import ComparedPoint

FILES = ("report.html", "points.csv", "validation.png")
CALIBRATED = "calibrated.toml"


def write_validation(folder: Path, result: Validation, name: str) -> list[Path]:
    """Write the report, the points, the figure and any calibrated case. `name` names the measurements."""
    report, points, picture = written = [folder / file for file in FILES]
    calibration = result.calibration
    fitted = calibration if calibration and calibration.case else None
    if fitted and fitted.case:
        written.append(folder / CALIBRATED)
        write_toml(written[-1], fitted.case.given(), comment=_provenance(fitted, name))
    figure = comparison_figure(result, fitted.before if fitted else None)
    table = pd.DataFrame(map(asdict, result.points))
    if fitted and fitted.left_out:
        table["left_out_error_pct"] = [point.error_pct for point in fitted.left_out.points]
    write_csv(points, table)
    save_figure(picture, figure)
    bearing = result.case.bearing.name
    page = render(
        "validation/page.html",
        title=f"The model{' of ' if bearing else ''}{bearing} against {name}",
        headline=result.conclusion,
        result=result,
        calibration=calibration,
        comparison=figure,
        plausible=posterior_figure(fitted) if fitted else None,
        points=point_table(result),
        errors=error_table(result, calibration),
        inputs=input_table(calibration) if calibration else None,
        model_version=result.model_version,
    )
    write_text(report, page)
    return written


def comparison_figure(result: Validation, before: Validation | None = None) -> Figure:
    """Measurement, model and pure rolling: cage speed above, slip below."""
    figure, (speed, slip) = new_figure(2, 1, size=(7.5, 6.5))
    points = result.points
    x, label, series = _layout(points)

    def values(name: str, rows: Sequence[ComparedPoint] = points) -> np.ndarray:
        return np.array([getattr(row, name) for row in rows], dtype=float)

    def curve(ax: Axes, y: np.ndarray, name: str, style: str, colour: str) -> None:
        for number, members in enumerate(series):
            ax.plot(x[members], y[members], style, color=colour, markersize=4, label=None if number else name)

    rolling, spread = values("pure_rolling_rpm"), 2 * np.nan_to_num(values("uncertainty_rpm"))
    unsettled = np.array([point.settled is False for point in points])
    for ax, field, level, bars in (
        (speed, "cage_speed_rpm", rolling, spread),
        (slip, "slip_pct", 0 * rolling, 100 * spread / rolling),
    ):
        model = values(f"model_{field}")
        curve(ax, level, "pure rolling", "_--", GREY)
        if before:
            curve(ax, values(f"model_{field}", before.points), "before calibration", ".:", ORANGE)
        curve(ax, model, "calibrated model" if before else "model", "s-", BLUE)
        if unsettled.any():
            ax.plot(x[unsettled], model[unsettled], "x", color=RED, markersize=10, label="not settled")
        ax.errorbar(
            x, values(f"measured_{field}"), bars, fmt="ko", fillstyle="none", capsize=3, label="rig data"
        )
        ax.set_xlabel(label)
    if len(series) > 1:
        for members in series:
            last = points[members[-1]]
            place = (x[members[-1]], last.measured_slip_pct)
            slip.annotate(f"{last.radial_load_N:.6g} N", place, xytext=(8, -3), textcoords="offset points")
    speed.set_ylabel("Cage speed (r/min)")
    slip.set_ylabel("Cage slip (%)")
    figure.legend(*speed.get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    return figure


def posterior_figure(calibration: Calibration) -> Figure:
    """The values that fit the data: a histogram for each input, and a cloud for each pair."""
    keys, samples = list(calibration.samples), calibration.samples
    panels = [(key,) for key in keys] + list(itertools.combinations(keys, 2))
    columns = min(len(panels), 3)
    rows = -(-len(panels) // columns)
    figure, axes = new_figure(rows, columns, size=(max(3.2 * columns, 5), 2.9 * rows))
    for ax, panel in itertools.zip_longest(axes, panels):
        if panel is None:
            ax.set_visible(False)
            continue
        fitted = np.array([calibration.inputs[key].value for key in panel], dtype=float)
        wide = [samples[key].min() > 0 and samples[key].max() > 5 * samples[key].min() for key in panel]
        if len(panel) == 1:
            draws = samples[panel[0]]
            edges = np.histogram_bin_edges(np.log(draws) if wide[0] else draws, 30)
            ax.hist(draws, list(np.exp(edges) if wide[0] else edges), color=BLUE, alpha=0.6)
            ax.axvline(fitted[0], color=RED)
            ax.set(xlabel=panel[0], ylabel="Plausibility", yticks=[])
        else:
            ax.plot(*(samples[key] for key in panel), ".", color=BLUE, alpha=0.2, markersize=3)
            ax.plot(*fitted, "+", color=RED, markersize=12)
            ax.set(xlabel=panel[0], ylabel=panel[-1])
        ax.locator_params(nbins=4, axis="x")
        for name, axis, is_wide in zip("xy", (ax.xaxis, ax.yaxis), wide, strict=False):
            if is_wide:
                ax.set(**{f"{name}scale": "log"})
                axis.set(major_locator=LogLocator(subs=(1, 3)), minor_formatter=NullFormatter())
                axis.set_major_formatter(FormatStrFormatter("%g"))
    return figure


def _layout(points: Sequence[ComparedPoint]) -> tuple[np.ndarray, str, list[np.ndarray]]:
    """What to plot against, and the points that a line may join: those of about one load, or one speed."""
    speeds = np.array([abs(p.shaft_speed_rpm - p.outer_speed_rpm) for p in points])
    loads = np.array([p.radial_load_N for p in points])
    if np.ptp(speeds) < 0.02 * speeds.max() and np.ptp(loads) > 0:
        return loads, "Radial load (N)", [np.argsort(loads)]
    by_load = np.argsort(loads)
    groups = np.split(by_load, np.flatnonzero(np.diff(loads[by_load]) > 0.05 * loads[by_load][1:]) + 1)
    both = any(p.outer_speed_rpm for p in points)
    label = "Difference between the rings' speeds (r/min)" if both else "Shaft speed (r/min)"
    return speeds, label, [group[np.argsort(speeds[group])] for group in groups]


def _provenance(calibration: Calibration, name: str) -> str:
    lines = [
        f"Calibrated by bearinglab validate against {name}, with model {calibration.before.model_version}."
    ]
    for key, _, value, interval, _, determined in input_table(calibration)[1]:
        lines.append(f"{key} = {value:.4g}; 95 % interval {interval}; determined: {determined}.")
    return "\n".join([*lines, *(f"Warning: {text}" for text in calibration.warnings)])
