"""The rows of the tables in a study's report."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bearinglab.bearing.points import point_names
from bearinglab.case.usage import given_values
from bearinglab.report.rendering import number
from bearinglab.report.study.words import change_text, exact
from bearinglab.study import Change, Study
from bearinglab.study.cautions import Comparison, at_each_point
from bearinglab.study.limits import LIFE_LOSS, Limit
from bearinglab.study.names import design_text, setting, title
from bearinglab.study.responses import IN_SERVICE
from bearinglab.study.side_effects import side_effects

Rows = list[list[Any]]

_STAGES = {
    "design": "first design",
    "scouting": "sample over the bounds",
    "refinement": "later regions",
    "superseded": "confirmation of other designs",
    "robustness": "uncertain inputs",
}
_MARKS = {"better": "", "worse": " (worse)", "within_noise": " (within the noise)"}


def study_tables(study: Study) -> dict[str, Rows]:
    inputs, given, assumed = study.case.inputs(), given_values(study.case), study.assumed
    names = point_names(study.operating_points)
    return {
        "prediction": _prediction(study),
        "side_effects": [
            [title(name), each.baseline.mean, each.optimum.mean, _marked(each.change)]
            for name, each in side_effects(study.runs, study.plan).items()
        ],
        "rounds": _rounds(study),
        "given_up": _given_up(study),
        "bounds": _bounds(study),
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


def _prediction(study: Study) -> Rows:
    rows = []
    for kind in ("optimum", "baseline") if study.changes else ("baseline",):
        design = getattr(study, kind)
        for name, found in design.confirmed.items():
            ends, error = design.prediction_interval[name], design.error_pct[name]
            off = number(None) if error is None else f"{error:+.{1 if abs(error) >= 0.1 else 2}f} %"
            if name in design.outside_interval():
                off += " (outside)"
            predicted = [design.predicted[name], ends and _span(ends)]
            rows.append([f"{title(name)}, {kind}", *predicted, found.mean, _span(found.ci95), off])
    return rows


def _span(ends: Sequence[float]) -> str:
    return f"{number(ends[0])} to {number(ends[1])}"


def _signed(value: float) -> str:
    return f"+{number(value, 3)}" if value > 0 else number(value, 3)


def _rounds(study: Study) -> Rows:
    rows = []
    for place, each in enumerate((each for each in study.rounds if not each.rejected), 1):
        # A study of format version 1 had one region for all its rounds.
        levels = study.atlas.regions[min(place, len(study.atlas.regions)) - 1].factors
        best = (each.choice or study.baseline).factors
        cells = [f"{exact(best[f.name])} ({f.low:.4g}\xa0to\xa0{f.high:.4g})" for f in levels]
        rows.append([place, *cells, each.runs, "; ".join(each.doubts) or "none"])
    return rows


def _given_up(study: Study) -> Rows:
    return [
        [
            design_text(each.choice.factors),
            *(found.mean if (found := each.choice.confirmed.get(name)) else None for name in study.responses),
            each.doubts[0],
        ]
        for each in study.rounds
        if each.rejected and each.choice
    ]


def _bounds(study: Study) -> Rows:
    rows: Rows = [
        [title(key), exact(b.least), exact(b.most), "; ".join(dict.fromkeys((b.why_least, b.why_most)))]
        for key, b in study.plan.bounds.items()
    ]
    for limit in study.plan.limits:
        ends = (None, limit.value) if limit.sign > 0 else (limit.value, None)
        rows.append([title(limit.name), *ends, _origin(study, limit)])
    return rows


def _origin(study: Study, limit: Limit) -> str:
    if limit.why == LIFE_LOSS:
        return f"the baseline's life less {study.case.study.life_loss_pct:g} % ({limit.why})"
    if limit.eased:
        return f"1.1 times the baseline's slip, because the baseline exceeds {limit.why}"
    return f"set by {limit.why}"


def _uncertain(study: Study) -> Rows:
    """Each input's range, and how much of each change's variation it explains."""
    assumed = study.assumed.get("study.uncertain", {})
    return [
        [
            title(key),
            number(study.case.value(key)),
            f"{_span(ends)} (assumed)" if key in assumed else _span(ends),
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
