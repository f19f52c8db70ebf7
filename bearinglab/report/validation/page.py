"""The figures, report and files of a validation."""

import itertools
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from bearinglab.files.output import write_text
from bearinglab.files.spreadsheets import write_csv
from bearinglab.files.toml import write_toml
from bearinglab.report.figures import BLUE, GREY, RED, new_figure, save_figure
from bearinglab.report.rendering import render
from bearinglab.report.validation.tables import MEASURED_PARTS, error_table, input_table, point_table
from bearinglab.validation import Calibration, Validation
from bearinglab.validation.comparison import ComparedPoint

FILES = ("report.html", "points.csv", "validation.png")
CALIBRATED = "calibrated.toml"
_MOST_NAMED_LOADS = 12


def write_validation(folder: Path, result: Validation, name: str) -> list[Path]:
    """Write the report, the points, the figure and any calibrated case. `name` names the measurements."""
    report, points, picture = written = [folder / file for file in FILES]
    calibration = result.calibration
    fitted = calibration if calibration and calibration.case else None
    if fitted and fitted.case:
        written.append(folder / CALIBRATED)
        write_toml(written[-1], fitted.case.given(), comment=_provenance(fitted, name))
    before = fitted.before if fitted else None
    speeds = comparison_figure(result, before) if result.speed_error_pct else None
    temperatures = temperature_figure(result, before) if result.temperature_error_K else None
    table = pd.json_normalize(list(map(asdict, result.points)))
    if fitted and fitted.left_out:
        table["left_out_error_pct"] = [point.error_pct for point in fitted.left_out.points]
    write_csv(points, table)
    save_figure(picture, speeds or temperatures or comparison_figure(result))
    bearing = result.case.bearing.name
    page = render(
        "validation/page.html",
        title=f"The model{' of ' if bearing else ''}{bearing} against {name}",
        headline=result.conclusion,
        result=result,
        calibration=calibration,
        comparison=speeds,
        temperatures=temperatures,
        plausible=posterior_figure(fitted) if fitted else None,
        points=point_table(result),
        errors=error_table(result, calibration),
        inputs=input_table(calibration) if calibration else None,
        model_version=result.model_version,
    )
    write_text(report, page)
    return written


def comparison_figure(result: Validation, before: Validation | None = None) -> Figure:
    """Measurement, model and pure rolling: cage speed above, slip below, and a colour for each load."""
    figure, (speed, slip) = new_figure(2, 1, size=(7.5, 6.5))
    points = result.points
    x, label, series = _layout(points)

    def values(name: str, rows: Sequence[ComparedPoint] = points) -> np.ndarray:
        return np.array([getattr(row, name) for row in rows], dtype=float)

    colours = _load_colours(figure, [values("radial_load_N")[members].mean() for members in series])
    model = "calibrated model" if before else "model"
    styles: dict[str, dict[str, Any]] = {
        "rig data": {"marker": "o", "linestyle": "none", "fillstyle": "none", "markersize": 7},
        model: {"marker": "s", "linestyle": "-", "markersize": 4},
        "pure rolling": {"marker": "_", "linestyle": "--", "color": GREY},
    }
    if before:
        styles["before calibration"] = {"marker": ".", "linestyle": ":"}
    unsettled = np.array([point.settled is False for point in points])
    if unsettled.any():
        styles["not settled"] = {"marker": "x", "linestyle": "none", "markersize": 10, "color": RED}
    rolling, spread = values("pure_rolling_rpm"), 2 * np.nan_to_num(values("uncertainty_rpm"))
    for ax, field, level, bars in (
        (speed, "cage_speed_rpm", rolling, spread),
        (slip, "slip_pct", 0 * rolling, 100 * spread / rolling),
    ):
        curves = {
            "rig data": values(f"measured_{field}"),
            model: values(f"model_{field}"),
            "pure rolling": level,
            "before calibration": values(f"model_{field}", (before or result).points),
            "not settled": np.where(unsettled, values(f"model_{field}"), np.nan),
        }
        for members, colour in zip(series, colours, strict=True):
            for name, style in styles.items():
                ax.plot(x[members], curves[name][members], **{"color": colour} | style)
            given = members[bars[members] > 0]
            ax.errorbar(x[given], curves["rig data"][given], bars[given], fmt="none", color=colour, capsize=3)
        ax.set_xlabel(label)
    speed.set_ylabel("Cage speed (r/min)")
    slip.set_ylabel("Cage slip (%)")
    key: dict[str, Any] = {"color": "black" if len(series) > 1 else BLUE}
    handles = [Line2D([], [], label=name, **key | style) for name, style in styles.items()]
    figure.legend(handles=handles, loc="outside upper center", ncols=3, frameon=False)
    return figure


def temperature_figure(result: Validation, before: Validation | None = None) -> Figure:
    """The model's temperatures against the rig's: a panel for each part."""
    parts = result.temperature_errors_K
    figure, axes = new_figure(1, len(parts), size=(max(3.3 * len(parts), 5), 3.7))
    models = {
        "before calibration": (before, GREY, "."),
        "calibrated model" if before else "model": (result, BLUE, "s"),
    }
    for ax, part in zip(axes, parts, strict=True):
        for name, (model, colour, marker) in models.items():
            if model:
                points = [point for point in model.points if part in point.model_temperatures_C]
                measured = [point.measured_temperatures_C[part] for point in points]
                simulated = [point.model_temperatures_C[part] for point in points]
                ax.plot(measured, simulated, marker, color=colour, markersize=5, label=name)
        ends = min(*ax.get_xlim(), *ax.get_ylim()), max(*ax.get_xlim(), *ax.get_ylim())
        ax.plot(ends, ends, "--", color=GREY, linewidth=0.8, label="agreement")
        ax.set(title=MEASURED_PARTS[part], xlabel="Rig (\N{DEGREE SIGN}C)", aspect="equal")
    axes[0].set_ylabel("Model (\N{DEGREE SIGN}C)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    return figure


def _load_colours(figure: Figure, loads: Sequence[float]) -> list[Any]:
    """A colour for each of these rising loads, and a bar beside the plots that names them."""
    if len(loads) == 1:
        return [BLUE]
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(loads)))
    scale = ScalarMappable(Normalize(-0.5, len(loads) - 0.5), ListedColormap(colours))
    named = range(0, len(loads), -(-len(loads) // _MOST_NAMED_LOADS))
    bar = figure.colorbar(scale, ax=figure.axes, label="Radial load (N)", shrink=0.5)
    bar.set_ticks(named, labels=[f"{loads[i]:.5g}" for i in named])
    return list(colours)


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
