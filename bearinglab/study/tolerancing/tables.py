"""A tolerancing as rows and fields, for the JSON and the reports alike."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from bearinglab.standards.grades import grade_label
from bearinglab.tolerance import Production
from bearinglab.tolerance.service import change_ranges, changes_by_source
from bearinglab.tolerance.wording import option_text, reading_text

if TYPE_CHECKING:
    from bearinglab.study.tolerancing.result import Tolerancing

Row = dict[str, Any]


def json_fields(result: "Tolerancing") -> Row:
    """All that `Tolerancing.as_dict` gives."""
    drawing, trial = result.drawing, result.trial
    return {
        "around": result.around,
        "windows": {
            name: {
                "min_mm": closure.window.min,
                "max_mm": closure.window.max,
                "source": result.sources[name],
                "bounded_by": dict(zip(("min", "max"), result.bounded_by[name], strict=True)),
                "made_mm": closure.made,
                "running_mm": closure.running,
                "process_width_mm": closure.process_width,
                "closes": closure.closes,
            }
            for name, closure in drawing.clearances.items()
        },
        "parts": {
            name: {
                key: getattr(part, key) for key in ("nominal_mm", "upper_mm", "lower_mm", "process_limit_mm")
            }
            | {"grade": grade_label(part.nominal_mm, part.tolerance_mm) or None}
            for name, part in drawing.parts.items()
        },
        "within_one_bearing": {key.partition(".")[2]: value for key, value in drawing.imperfections.items()},
        "radial_clearance_group": drawing.group,
        "groups": group_rows(result),
        "changes_in_service": change_rows(result),
        **_production(result.production),
        "reaches_target": result.reaches_target,
        "simulated_yield": trial
        and {
            "bearings": trial.bearings,
            "good": trial.good,
            "ci95_pct": trial.ci95_pct,
            "agrees": trial.agrees_with(result.production),
        },
        "gains": {name: asdict(gain) for name, gain in result.gains.items()},
        "drawings": option_rows(result),
        "without_sorting": result.unsorted and _production(result.unsorted),
        "limits": {name: asdict(limit) for name, limit in result.limits.items()},
        "confirmed": result.confirmed,
        "shrinks": result.shrinks,
        "corners": [
            {"clearances_mm" if key == "clearances" else key: value for key, value in asdict(corner).items()}
            for corner in result.corners
        ],
        "settings": result.settings,
        "assumed": result.assumed,
        "warnings": result.warnings,
        "unused": list(result.inputs.unused),
    }


def _production(production: Production) -> dict[str, Any]:
    shares = ("yield_pct", "yield_ci95_pct", "in_windows_pct", "in_limits_pct")
    return {key: getattr(production, key) for key in shares} | {
        "responses": {
            name: {key: getattr(spread, key) for key in ("mean", "std", "central95", "within_pct")}
            for name, spread in production.responses.items()
        }
    }


def group_rows(result: "Tolerancing") -> list[Row]:
    """The sorting table for the assembly bench."""
    return [
        {
            "clearance": name,
            "gauge": reading_text(closure.selection),
            "reading_min_mm": group.readings.min,
            "reading_max_mm": group.readings.max,
            "pick": closure.selection.part,
            "group": index + 1,
            "min_mm": group.sizes.min,
            "max_mm": group.sizes.max,
            "demand_pct": result.production.group_shares_pct[closure.selection.part][index],
        }
        for name, closure in reversed(list(result.drawing.clearances.items()))
        if closure.selection
        for index, group in enumerate(closure.selection.groups)
    ]


def change_rows(result: "Tolerancing") -> list[Row]:
    """What takes each clearance from as made to running, at each operating point."""
    points, rows = result.forecast.study.operating_points, []
    for number, (point, service) in enumerate(zip(points, result.drawing.services, strict=True), 1):
        ranges = change_ranges([service])
        for name, sources in changes_by_source(service).items():
            made = result.drawing.clearances[name].made
            rows.append(
                {"operating_point": point.name or str(number), "clearance": name}
                | {f"{source}_mm": change for source, change in sources.items()}
                | {"total_mm": sum(sources.values())}
                | {
                    "running_min_mm": made.min + ranges[name].min,
                    "running_max_mm": made.max + ranges[name].max,
                }
            )
    return rows


def option_rows(result: "Tolerancing") -> list[Row]:
    """Every drawing that was tried, from the cheapest to the most expensive."""
    return [
        {
            "kind": option.kind,
            "description": option_text(option.drawing),
            "radial_min_mm": option.drawing.clearances["radial"].made.min,
            "radial_max_mm": option.drawing.clearances["radial"].made.max,
            "yield_pct": option.production.yield_pct,
            "chosen": option.drawing is result.drawing,
        }
        for option in result.options
    ]
