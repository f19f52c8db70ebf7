"""A drawing as tables for a spreadsheet, with numbers as numbers."""

from bearinglab.standards.clearance_groups import clearance_groups_mm
from bearinglab.standards.grades import grade_label
from bearinglab.standards.interval import exact
from bearinglab.study import Tolerancing
from bearinglab.study.tolerancing.corners import Corner
from bearinglab.study.tolerancing.tables import Row, change_rows, group_rows, option_rows
from bearinglab.tolerance import Drawing, Interval, Production
from bearinglab.tolerance.notation import size, span
from bearinglab.tolerance.wording import reading_text


def part_names(drawing: Drawing) -> dict[str, tuple[str, str]]:
    """For each dimension of the chains, its part and what it is called there."""
    guidance = drawing.services[0].case.cage.guidance
    return {
        "outer_raceway": ("outer ring", "raceway diameter"),
        "inner_raceway": ("inner ring", "raceway diameter"),
        "roller": ("roller", "diameter"),
        "land": (f"{guidance} ring", "land diameter"),
        "cage": ("cage", "outside diameter" if guidance == "outer" else "bore"),
        "pocket": ("cage", "pocket width"),
    }


def group_text(drawing: Drawing) -> str:
    """The radial clearance's group. Any bearing of that group will do only if the drawing fills it."""
    group = clearance_groups_mm(drawing.services[0].case.bearing.bore_mm).get(drawing.group)
    if drawing.stock:
        return f"ISO 5753-1: {drawing.group}, the whole group"
    if group and not drawing.clearances["radial"].made.holds(group):
        return f"ISO 5753-1: {drawing.group}, but only this part of its {span(group)} mm"
    return f"ISO 5753-1: {drawing.group}"


def drawing_rows(drawing: Drawing) -> list[Row]:
    """The drawing table: each part, the groups of those that are sorted, and the clearances as made."""
    selections = {c.selection.part: c.selection for c in drawing.clearances.values() if c.selection}
    names, rows = part_names(drawing), []
    for name, part in drawing.parts.items():
        groups = selections[name].groups if name in selections else ()
        note = f"sort into {len(groups)} groups of {size(groups[0].sizes.width)} mm" if groups else ""
        rows.append(_row(*names[name], None, part.nominal_mm, part.limits_mm, note))
        for number, group in enumerate(groups, 1):
            note = f"for {reading_text(selections[name])} = {span(group.readings)}"
            rows.append(_row(*names[name], number, part.nominal_mm, group.sizes, note))
    for name, closure in drawing.clearances.items():
        note = f"runs at {span(closure.running, 4)}"
        if name == "radial":
            note = f"{group_text(drawing)}; {note}"
        if not closure.closes:
            note += f", which misses its window of {span(closure.window)}"
        rows.append(_row("bearing", f"{name} clearance, unmounted", None, None, closure.made, note))
    return rows


def workbook(result: Tolerancing) -> dict[str, list[Row]]:
    """The drawing table, and the sheets that it rests on."""
    productions = {"to the drawing": result.production, "without sorting": result.unsorted}
    assumed = result.assumed
    sheets = {
        "drawing": drawing_rows(result.drawing),
        "groups": group_rows(result),
        "windows": [
            {"clearance": name, "source": result.sources[name], "closes": closure.closes}
            | {
                f"{what}_{end}_mm": value
                for what in ("window", "made", "running")
                for end, value in getattr(closure, what)._asdict().items()
            }
            | dict(zip(("min_bounded_by", "max_bounded_by"), result.bounded_by[name], strict=True))
            for name, closure in result.drawing.clearances.items()
        ],
        "in service": change_rows(result),
        "yield": [_yield_row(how, each) for how, each in productions.items() if each],
        "drawings": option_rows(result),
        "within one bearing": [
            {"key": key, "at_most": value, "held_by": result.imperfections_held_by[key]}
            for key, value in result.drawing.imperfections.items()
        ],
        "whole bearings": [
            {str(key): value for key, value in row.items()}
            for row in (result.trial.table.to_dict("records") if result.trial else ())
        ],
        "responses": [_response_row(result, name) for name in result.limits],
        "corners": [row for corner in result.corners for row in _corner_rows(result, corner)],
        "settings": [
            {"key": key, "value": value, "source": "assumed" if key in assumed else "given"}
            for key, value in result.settings.items()
        ]
        + [{"key": f"limits.{n}", "value": k.value, "source": k.source} for n, k in result.limits.items()],
        "warnings": [{"warning": message} for message in result.warnings],
    }
    return {name: list(map(_rounded, rows)) for name, rows in sheets.items() if rows}


def _rounded(row: Row) -> Row:
    """Computed lengths, to a nanometre."""
    return {k: round(v, 6) + 0.0 if k.endswith("_mm") and isinstance(v, float) else v for k, v in row.items()}


def _response_row(result: Tolerancing, name: str) -> Row:
    limit, spread = result.limits[name], result.production.responses.get(name)
    return {
        "response": name,
        "baseline": limit.baseline,
        "design": limit.design,
        "limit": limit.value,
        "limit_source": limit.source,
        "mean": spread and spread.mean,
        "std": spread and spread.std,
        "central95_low": spread and spread.central95.min,
        "central95_high": spread and spread.central95.max,
        "within_pct": spread and spread.within_pct,
    }


def _corner_rows(result: Tolerancing, corner: Corner) -> list[Row]:
    return [
        {f"{clearance}_mm": value for clearance, value in corner.clearances.items()}
        | {
            "response": name,
            "limit": limit.value,
            "predicted": corner.predicted.get(name),
            "simulated": corner.simulated[name].mean if name in corner.simulated else None,
            "verdict": corner.verdicts.get(name, "not simulated"),
        }
        for name, limit in result.limits.items()
    ]


def _yield_row(assembly: str, production: Production) -> Row:
    return {
        "assembly": assembly,
        "yield_pct": production.yield_pct,
        "ci95_low_pct": production.yield_ci95_pct.min,
        "ci95_high_pct": production.yield_ci95_pct.max,
        "in_windows_pct": production.in_windows_pct,
        "in_limits_pct": production.in_limits_pct,
    }


def _row(
    part: str, dimension: str, group: int | None, nominal: float | None, ends: Interval, note: str
) -> Row:
    lower, upper = (None if nominal is None else float(exact(end) - exact(nominal)) for end in ends)
    return {
        "part": part,
        "dimension": dimension,
        "group": "" if group is None else group,
        "nominal_mm": nominal,
        "upper_mm": upper,
        "lower_mm": lower,
        "min_mm": ends.min,
        "max_mm": ends.max,
        "tolerance_mm": ends.width,
        "grade": "" if nominal is None else grade_label(nominal, ends.width),
        "note": note,
    }
