"""Tolerances in sentences and short tables, for the report and the terminal alike."""

from collections.abc import Iterator
from typing import Any

from bearinglab.case.seats import SOURCES
from bearinglab.report.rendering import number
from bearinglab.report.tolerance.inspection import inspection_range
from bearinglab.report.tolerance.workbook import drawing_rows, group_text
from bearinglab.study import Tolerancing
from bearinglab.study.names import listed, own_conditions
from bearinglab.study.responses import label
from bearinglab.study.tolerancing.corners import Corner
from bearinglab.study.tolerancing.imperfections import POCKETS, ROLLERS, UNBALANCE
from bearinglab.study.tolerancing.tables import change_rows, group_rows, option_rows
from bearinglab.tolerance.notation import deviation, percent, size, span
from bearinglab.tolerance.wording import DESIGNS, design_label, option_text

Grid = tuple[list[str], list[list[Any]]]
PITCH = "cage.pocket_pitch_error_um"
IMPERFECTIONS = {
    PITCH: ("pitch error of the pockets", "um"),
    ROLLERS: ("spread of roller diameters", "um"),
    POCKETS: ("spread of pocket widths", "um"),
    UNBALANCE: ("unbalance of the cage", "g mm"),
}
_ORIGINS = {
    "baseline": "is the baseline's value",
    "given": "you gave",
    "relaxed": "was relaxed to leave a window that can be made",
}
_MARKS = {"within": "", "within_noise": " (noise)", "beyond": " (beyond)"}


def summary(result: Tolerancing) -> list[str]:
    """The answer: what stands in its way, the drawing, its yield and gain, and whether simulation confirms it."""
    return [*result.alarms, verdict(result), *yield_lines(result), gain(result), *reasons(result)]


def headline(result: Tolerancing) -> str:
    reached = "reaches" if result.reaches_target else "misses"
    return (
        f"The drawing of {DESIGNS[result.around]} has a yield of {_yield(result, result.production.yield_pct)} %, "
        f"which {reached} the target of {result.plan.process.target_yield_pct:g} %."
    )


def short_yield(result: Tolerancing) -> str:
    text, trial = f"{_yield(result, result.production.yield_pct)} % forecast", result.trial
    return f"{text}; {trial.good} of {trial.bearings} good in simulation" if trial else text


def gain(result: Tolerancing) -> str:
    """What bearings made to the drawing gain over the baseline as it is made."""
    if result.around == "baseline":
        return "This is the drawing of the baseline, so there is no gain to compare."
    changes = [
        f"{_noun_and_unit(name)[0]} {_change_text(each.forecast_pct)}" for name, each in result.gains.items()
    ]
    return f"As made, against the baseline: {listed(changes)}." if changes else ""


def _change_text(change_pct: float | None) -> str | None:
    if change_pct is None:
        return None
    return f"{deviation(change_pct, 0 if abs(change_pct) >= 10 else 1)} %"


def gain_table(result: Tolerancing) -> Grid:
    headings = ["mean as made", "baseline", "this drawing", "study promised", "forecast", "simulated"]
    return headings, [
        [
            label(name),
            number(each.baseline),
            number(spread.mean) if (spread := result.production.responses.get(name)) else None,
            *map(_change_text, (each.study_pct, each.forecast_pct, each.simulated_pct)),
        ]
        for name, each in result.gains.items()
    ]


def reasons(result: Tolerancing) -> list[str]:
    """What makes the drawing as it is."""
    drawing, unsorted = result.drawing, result.unsorted
    lines = [
        f"Without selective assembly the yield is {_yield(result, unsorted.yield_pct)} %."
        if unsorted
        else "No part is sorted.",
    ]
    if result.unsorted or not result.reaches_target:
        lines += _about_what_forces_it(result)
    lines += _about_relaxed_limits(result)
    made = drawing.clearances["radial"].made
    lines.append(f"Radial clearance as made: {span(made)} mm. {group_text(drawing)}.")
    return [*lines, _about_corners(result)]


def verdict(result: Tolerancing) -> str:
    target, kind = f"{result.plan.process.target_yield_pct:g} %", option_text(result.drawing)
    if result.reaches_target:
        return f"The cheapest drawing that reaches a yield of {target} has {kind}."
    return f"No drawing reaches the target yield of {target}. The nearest has {kind}."


def yield_lines(result: Tolerancing) -> list[str]:
    """The forecast, and the whole bearings beside it."""
    production, trial = result.production, result.trial
    low, high = map(percent, production.yield_ci95_pct)
    heading = "Yield"
    if any(service.loose_seats() for service in result.drawing.services):
        heading += ", if no ring were loose"
    forecast = (
        f"{heading}: {_yield(result, production.yield_pct)} % forecast "
        f"(95 % interval {low} to {high}, from sampling alone)."
    )
    if not trial:
        return [forecast, "No whole bearings were simulated."]
    low, high = map(percent, trial.ci95_pct)
    good = "1 is" if trial.good == 1 else f"{trial.good} are"
    verdict = "agrees" if trial.agrees_with(production) else "does not agree"
    return [
        forecast,
        f"Of {trial.bearings} whole bearings simulated, {good} good ({low} to {high} %), which {verdict}.",
    ]


def _yield(result: Tolerancing, share_pct: float) -> str:
    """A yield just short of the target is not rounded up to it."""
    text = percent(share_pct)
    return size(share_pct, 4) if share_pct < result.plan.process.target_yield_pct <= float(text) else text


def _about_what_forces_it(result: Tolerancing) -> Iterator[str]:
    """The windows and limits that cost unsorted parts more than their share of the rejects allowed."""
    unsorted, target = result.unsorted or result.production, result.plan.process.target_yield_pct
    least = 100 - (100 - target) / len(result.windows)
    for name, spread in unsorted.clearances.items():
        if spread.within_pct >= least:
            continue
        window = result.windows[name]
        missed = (
            f"Without sorting, {percent(100 - spread.within_pct)} % of the bearings miss the {name} window."
        )
        if result.sources[name] == "given":
            yield f"{missed} It was given, as {span(window)} mm."
        else:
            low, high = (_end(result, why) for why in result.bounded_by[name])
            yield (
                f"{missed} Its lower end, {size(window.min)} mm, is set by {low}. "
                f"Its upper end, {size(window.max)} mm, is set by {high}."
            )
    for name, spread in unsorted.responses.items():
        if spread.within_pct < least:
            yield (
                f"Without sorting, {percent(100 - spread.within_pct)} % of the bearings miss the limit for "
                f"{_named_limit(result, name)}."
            )
    names = ", ".join(name for name, limit in result.limits.items() if limit.counts)
    yield f"If a limit is stricter than you need, loosen it with --limit RESPONSE=VALUE. The responses are {names}."


def _end(result: Tolerancing, why: str) -> str:
    kind, _, name = why.partition(": ")
    return _named_limit(result, name) if kind == "limit" else f"a bound ({name})"


def _noun_and_unit(name: str) -> tuple[str, str]:
    title = label(name)
    if not title.endswith(")"):
        return title[0].lower() + title[1:], ""
    noun, _, unit = title[:-1].rpartition(" (")
    return noun[0].lower() + noun[1:], unit


def _amount(name: str, value: float) -> str:
    """4,538 h."""
    digits = f"{value:,.0f}" if 1e3 <= abs(value) < 1e9 else number(value)
    return f"{digits} {_noun_and_unit(name)[1]}".rstrip()


def _named_limit(result: Tolerancing, name: str) -> str:
    """Such as "rating life: at least 4,538 h, which is the baseline's less 10 %"."""
    return f"{_noun_and_unit(name)[0]}: {_limit_text(result, name)}, which {_origin(result, name)}"


def _limit_text(result: Tolerancing, name: str) -> str:
    limit = result.limits[name]
    if not limit.counts:
        return "none: the study set it aside"
    return f"{'at most' if limit.goal == 'minimize' else 'at least'} {_amount(name, limit.value)}"


def _origin(result: Tolerancing, name: str) -> str:
    source, survey = result.limits[name].source, result.forecast.survey
    if source != "study":
        return _ORIGINS[source]
    limit = next(each for each in survey.plan.limits if each.column == survey.columns[name])
    if limit.why == "study.life_loss_pct":
        return f"is the baseline's less {survey.case.study.life_loss_pct:g} %"
    if limit.eased:
        return "is a little above the baseline's"
    return f"comes from {limit.why}"


def _about_relaxed_limits(result: Tolerancing) -> Iterator[str]:
    for name, limit in result.limits.items():
        if limit.source == "relaxed":
            spread = result.production.responses.get(name)
            yield (
                f"The yield counts {name} against a relaxed limit, {number(limit.value)}. The baseline has "
                + number(limit.baseline)
                + (f", and these bearings average {number(spread.mean)}." if spread else ".")
            )


def _about_corners(result: Tolerancing) -> str:
    corners = result.corners
    if not corners:
        return "The corners of the windows were not simulated."
    passed = sum(corner.passes for corner in corners)
    close = sum(corner.passes and "within_noise" in corner.verdicts.values() for corner in corners)
    text = f"In simulation, {passed} of the windows' {len(corners)} corners meet every limit"
    if close:
        text += f" ({close} only within the noise)"
    if result.shrinks == 1:
        text += ", after the windows were narrowed once"
    elif result.shrinks:
        text += f", after the windows were narrowed {result.shrinks} times"
    return f"{text}."


def window_table(result: Tolerancing) -> Grid:
    design, step = design_label(result.around), result.plan.process.gauge_step_mm
    headings = [
        "clearance, mm",
        design,
        "running window",
        "source",
        "as made",
        "runs at",
        "closes",
        "inspect to",
    ]
    return headings, [
        [
            name,
            size(result.forecast.clearances[name]),
            span(closure.window),
            result.sources[name],
            span(closure.made),
            span(closure.running, 4),
            "no" if not closure.closes else "by sorting" if closure.selection else "yes",
            span(inspection_range(result.drawing, name, step)),
        ]
        for name, closure in result.drawing.clearances.items()
    ]


def end_table(result: Tolerancing) -> Grid:
    return ["end of a window", "mm", "set by"], [
        [f"{name}, {side}", size(end), _end(result, why)]
        for name, window in result.windows.items()
        if result.sources[name] == "found"
        for side, end, why in zip(("least", "most"), window, result.bounded_by[name], strict=True)
    ]


def option_table(result: Tolerancing) -> Grid:
    rows = option_rows(result)
    return ["drawing, cheapest first", "radial as made, mm", "yield, %", "gain, % points"], [
        [
            f"{row['description']} (chosen)" if row["chosen"] else row["description"],
            span((row["radial_min_mm"], row["radial_max_mm"])),
            _yield(result, row["yield_pct"]),
            before and deviation(row["yield_pct"] - before["yield_pct"], 2),
        ]
        for before, row in zip([None, *rows], rows, strict=False)
    ]


def imperfection_table(result: Tolerancing) -> Grid:
    return ["within one bearing", "at most", "set by"], [
        [
            IMPERFECTIONS[key][0],
            f"{size(value)} {IMPERFECTIONS[key][1]}",
            _named_limit(result, name)
            if (name := result.imperfections_held_by[key])
            else "ordinary manufacture",
        ]
        for key, value in result.drawing.imperfections.items()
    ]


def part_table(result: Tolerancing) -> Grid:
    return ["part, at 20 C", "nominal, mm", "upper", "lower", "grade", "note"], [
        [
            f"{row['part']} {row['dimension']}",
            size(row["nominal_mm"]),
            deviation(row["upper_mm"]),
            deviation(row["lower_mm"]),
            row["grade"],
            row["note"],
        ]
        for row in drawing_rows(result.drawing)
        if row["nominal_mm"] is not None and not row["group"]
    ]


def group_table(result: Tolerancing) -> Grid:
    return ["gauge", "reading, mm", "pick", "size, mm", "demand, %"], [
        [
            row["gauge"],
            span((row["reading_min_mm"], row["reading_max_mm"])),
            f"{row['pick'].replace('_', ' ')}, group {row['group']}",
            span((row["min_mm"], row["max_mm"])),
            round(row["demand_pct"], 1),
        ]
        for row in group_rows(result)
    ]


def change_table(result: Tolerancing) -> Grid:
    rows, several = change_rows(result), len(result.drawing.services) > 1
    points = [point for point in result.point_names for _ in result.drawing.clearances]
    headings = [
        "change in service, um",
        *(source.replace("_", " ") for source in SOURCES),
        "total",
        "runs at, mm",
    ]
    return headings, [
        [
            f"{row['clearance']} at {point}" if several or result.drawing.own else row["clearance"],
            *(deviation(1000 * row[f"{source}_mm"], 1) for source in (*SOURCES, "total")),
            span((row["running_min_mm"], row["running_max_mm"]), 4),
        ]
        for point, row in zip(points, rows, strict=True)
    ]


def where_windows_hold(result: Tolerancing) -> str:
    """Nothing if the bearing has only one condition."""
    if result.drawing.own is None:
        return ""
    case = result.drawing.own.case
    return (
        f"A window that was found holds in the case's own conditions, {own_conditions(case)}. "
        "Its limits were checked with the clearances that the same parts "
        "have at each operating point. A window that was given holds at every point."
    )


def response_table(result: Tolerancing) -> Grid:
    designs = list(dict.fromkeys(["baseline", design_label(result.around)]))
    rows = []
    for name, limit in result.limits.items():
        spread = result.production.responses.get(name)
        rows.append(
            [
                label(name),
                *map(number, [limit.baseline, limit.design][: len(designs)]),
                f"{_limit_text(result, name)} ({limit.source})"
                if limit.counts
                else _limit_text(result, name),
                spread and number(spread.mean),
                spread and " to ".join(map(number, spread.central95)),
                spread and percent(spread.within_pct),
                _simulated_range(result, name),
            ]
        )
    return ["response", *designs, "limit", "made: mean", "95 % of bearings", "within, %", "simulated"], rows


def _simulated_range(result: Tolerancing, name: str) -> str | None:
    values = result.trial.table[name].dropna().tolist() if result.trial else []
    return f"{number(min(values))} to {number(max(values))}" if values else None


def corner_table(result: Tolerancing) -> Grid:
    headings = [*(f"{name}, mm" for name in result.windows), *map(label, result.limits)]
    return headings, [
        [*map(size, corner.clearances.values()), *(_corner_cell(corner, name) for name in result.limits)]
        for corner in result.corners
    ]


def _corner_cell(corner: Corner, name: str) -> str:
    if name not in corner.simulated:
        return "not simulated"
    predicted = f" [{number(corner.predicted[name])}]" if name in corner.predicted else ""
    return number(corner.simulated[name].mean) + _MARKS[corner.verdicts[name]] + predicted


def yield_table(result: Tolerancing) -> Grid:
    productions = {"to the drawing": result.production, "without sorting": result.unsorted}
    return ["share of bearings, %", "within the windows", "within the limits", "both: the yield"], [
        [
            how,
            percent(each.in_windows_pct),
            None if each.in_limits_pct is None else percent(each.in_limits_pct),
            percent(each.yield_pct),
        ]
        for how, each in productions.items()
        if each
    ]


def setting_text(value: Any) -> str:
    """A setting as it would be typed."""
    if isinstance(value, tuple):
        return f"[{', '.join(map(size, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return size(value) if isinstance(value, float) else str(value)
