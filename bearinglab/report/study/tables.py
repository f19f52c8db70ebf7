"""The rows of the tables in a study's report."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bearinglab.bearing.points import point_names
from bearinglab.case.usage import given_values
from bearinglab.report.rendering import number
from bearinglab.report.study.choices import Choice
from bearinglab.report.study.words import change_text, exact, plus_minus
from bearinglab.study import Change, Study
from bearinglab.study.answer import range_text
from bearinglab.study.cautions import Comparison, at_each_point
from bearinglab.study.names import setting, title
from bearinglab.study.responses import IN_SERVICE
from bearinglab.study.side_effects import side_effects

Rows = list[list[Any]]

_STAGES = {
    "design": "first design",
    "scouting": "map of the bounds",
    "refinement": "later regions",
    "superseded": "confirmation of rejected designs",
    "robustness": "uncertain inputs",
}
_MARKS = {"better": "", "worse": " (worse)", "within_noise": " (within the noise)"}


def study_tables(study: Study, choices: Mapping[str, Choice]) -> dict[str, Rows]:
    inputs, given, assumed = study.case.inputs(), given_values(study.case), study.assumed
    names = point_names(study.operating_points)
    return {
        "gains": [[title(name), _gains(name, choices)] for name in study.responses],
        "prediction": _prediction(choices),
        "side_effects": [
            [title(name), each.baseline.mean, each.optimum.mean, _marked(each.change)]
            for name, each in side_effects(study.runs, study.plan).items()
        ],
        "uncertain": _uncertain(study),
        "weights": _weights(study, names),
        "points": [
            [names[int(row.value) - 1], *_changes(row)] for row in at_each_point(study.runs, study.plan)
        ],
        "in_service": _in_service(study),
        "comparison": [[setting(row.key, row.value), *_changes(row)] for row in study.comparison],
        "effects": _effects(study),
        "stages": [
            [
                _STAGES.get(stage, stage),
                len(runs),
                int((runs["status"] != "ok").sum()),
                int(runs["in_fit"].sum()),
            ]
            for stage, runs in study.runs.groupby("stage", sort=False)
        ],
        "plan": [[key, exact(value)] for key, value in assumed.items() if key not in inputs],
        "assumed": [[key, exact(value)] for key, value in assumed.items() if key in inputs],
        "given": [
            [key, exact(value)] for key, value in inputs.items() if key in given and key not in assumed
        ],
    }


def _gains(name: str, choices: Mapping[str, Choice]) -> Rows:
    """One response, with a row for each design."""
    return [
        [
            each.name,
            plus_minus(each.design.confirmed[name]),
            span(each.design.as_made[name].central95, 3) if name in each.design.as_made else "",
            change_text(each.changes[name]) if each.changes else "",
            range_text(each.robustness[name]) if each.robustness else "",
            each.verdicts.get(name, ("", "")),
        ]
        for each in choices.values()
    ]


def _prediction(choices: Mapping[str, Choice]) -> Rows:
    rows = []
    for each in choices.values():
        design = each.design
        for name, found in design.confirmed.items():
            ends, error = design.prediction_interval[name], design.error_pct[name]
            off = number(None) if error is None else f"{error:+.{1 if abs(error) >= 0.1 else 2}f} %"
            if name in design.outside_interval():
                off += " (outside)"
            predicted = [design.predicted[name], ends and span(ends)]
            rows.append(
                [
                    f"{each.name}: {title(name)[0].lower()}{title(name)[1:]}",
                    *predicted,
                    found.mean,
                    span(found.ci95),
                    off,
                ]
            )
    return rows


def span(ends: Sequence[float], digits: int = 4) -> str:
    return f"{number(ends[0], digits)} to {number(ends[1], digits)}"


def _signed(value: float) -> str:
    return f"+{number(value, 3)}" if value > 0 else number(value, 3)


def _uncertain(study: Study) -> Rows:
    """Each input's range, and how much of each change's variation it explains."""
    assumed = study.assumed.get("study.uncertain", {})
    return [
        [
            title(key),
            number(study.case.value(key)),
            f"{span(ends)} (assumed)" if key in assumed else span(ends),
            *(f"{100 * s.shares[key]:.0f} %" if key in s.shares else None for s in study.spreads.values()),
        ]
        for key, ends in study.plan.uncertain.items()
    ]


def _weights(study: Study, names: Sequence[str]) -> Rows:
    total = sum(point.weight for point in study.operating_points)
    return [
        [
            name,
            f"{100 * point.weight / total:.3g} %" if study.plan.combine == "mean" else None,
            ", ".join(setting(key, value) for key, value in point.changes().items()) or "as in the case",
        ]
        for name, point in zip(names, study.operating_points, strict=True)
    ]


def _in_service(study: Study) -> Rows:
    """The chosen design's temperatures and running clearances, if its runs have them. A column for each point."""
    runs = study.runs
    runs = runs[
        (runs["stage"] == "confirmation") & (runs["kind"] == ("optimum" if study.changes else "baseline"))
    ]
    means = runs.groupby("operating_point")[[name for name in IN_SERVICE if name in runs]].mean()
    return [[IN_SERVICE[str(name)], *column] for name, column in means.items() if len(column)]


def _changes(row: Comparison) -> list[str]:
    return [_marked(change) for change in row.changes.values()]


def _marked(change: Change) -> str:
    if not change.difference and change.ci95[0] == change.ci95[1]:
        return "none"
    return change_text(change) + _MARKS[change.verdict]


def _effects(study: Study) -> Rows:
    """How far each response moves as one factor goes between its levels, the others at the centre."""
    rows, quiet = [], study.within_noise
    for column, factor in enumerate(study.region.factors):
        x = np.tile([each.centre for each in study.region.factors], (2, 1))
        x[:, column] = factor.low, factor.high
        steps = {name: float(np.diff(surface(x))[0]) for name, surface in study.surfaces.items()}
        cells = [
            "within the noise" if name in quiet[factor.name] else _signed(step)
            for name, step in steps.items()
        ]
        rows.append([title(factor.name), f"{exact(factor.low)} to {exact(factor.high)}", *cells])
    return rows
