"""The rows of the tables on a study's search: its first design, regions, finalists, bounds and production."""

from collections.abc import Mapping

from bearinglab.doe import Factor
from bearinglab.report.fit.words import term_words
from bearinglab.report.study.choices import Choice
from bearinglab.report.study.tables import Rows, span
from bearinglab.report.study.words import exact
from bearinglab.study import Study
from bearinglab.study.limits import LIFE_LOSS, Limit
from bearinglab.study.names import design_text, title
from bearinglab.study.surfaces import fit
from bearinglab.surrogate import Surface


def first_surfaces(study: Study) -> dict[str, Surface]:
    """The quadratics of the first design's own runs. Empty if those are all that `study.surfaces` were fitted to."""
    own = study.runs["stage"] == "design"
    if own[study.runs["in_fit"]].all():
        return {}
    return fit(study.runs[own], study.plan, [Factor(key, *levels) for key, levels in study.factors.items()])


def search_tables(
    study: Study, choices: Mapping[str, Choice], first: Mapping[str, Surface]
) -> dict[str, Rows]:
    return {
        "first_answer": _first_answer(study),
        "first_anova": _anova(study, first),
        "regions": _regions(study, choices) if study.plan.scatter else _rounds(study),
        "given_up": _given_up(study),
        "bounds": _bounds(study),
        "held": [[c.name, title(key), why] for c in choices.values() for key, why in c.bounded_by.items()],
        "scatter": [
            [title(key), each.std, f"\N{PLUS-MINUS SIGN} {exact(each.room)}"]
            for key, each in study.plan.scatter.items()
        ],
    }


def _first_answer(study: Study) -> Rows:
    if not (design := study.first_answer):
        return []
    return [
        [
            title(name),
            study.baseline.confirmed[name].mean,
            design.predicted[name],
            found.mean if (found := design.confirmed.get(name)) else None,
        ]
        for name in study.responses
    ]


def _anova(study: Study, surfaces: Mapping[str, Surface]) -> Rows:
    """A row for each source: its words, whether it is part of the row above, and each response's figures."""
    if not surfaces:
        return []
    words = term_words(next(iter(surfaces.values())), {key: title(key) for key in study.factors})
    words |= {name: name for name in ("lack of fit", "pure error")}
    return [
        [words.get(rows[0].source, rows[0].source), rows[0].source in words, rows]
        for rows in zip(*(surface.anova for surface in surfaces.values()), strict=True)
    ]


def _regions(study: Study, choices: Mapping[str, Choice]) -> Rows:
    rows, points = [], len(study.operating_points)
    kept = (each for each in study.rounds if not each.rejected)
    for number, (region, each) in enumerate(zip(study.atlas.regions, kept, strict=True), 1):
        levels = {factor.name: (factor.low, factor.high) for factor in region.factors}
        gave = [c.name for c in choices.values() if each.choice and c.design.factors == each.choice.factors]
        notes = ["the first design" if levels == study.factors else "", *gave, *each.doubts]
        if each.choice and not gave:
            notes.append("its finalist was rejected")
        if each.whirling is None:
            motion = "any"
        elif points > 1 and each.whirling:
            motion = f"whirl at {round(each.whirling * points)} of {points} points"
        else:
            motion = "whirl" if each.whirling else "no whirl"
        cells = [span(ends, 3).replace(" ", "\xa0") for ends in zip(region.lower, region.upper, strict=True)]
        rows.append([number, *cells, motion, "; ".join(filter(None, notes)) or "no finalist"])
    return rows


def _rounds(study: Study) -> Rows:
    """Of a study of format version 1 or 2, whose search went from one region to the next."""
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
