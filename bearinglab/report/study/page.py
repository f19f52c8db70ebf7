"""A study's report: one page that opens with the answer."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from markupsafe import Markup

from bearinglab.files.output import write_text
from bearinglab.report.fit.analysis import analysis_of
from bearinglab.report.fit.figures import contour_figure
from bearinglab.report.front.page import front_figure
from bearinglab.report.rendering import render
from bearinglab.report.study import words as study_words
from bearinglab.report.study.figures import comparison_figure, gains_figure, orbits_figure, robustness_figure
from bearinglab.report.study.interactive import study_animation, study_explorer
from bearinglab.report.study.path import path_figure
from bearinglab.report.study.tables import study_tables
from bearinglab.study import Study, answer
from bearinglab.study.names import title
from bearinglab.study.plan import COMPARE_REPLICATES


def write_study_report(study: Study, path: str | Path, sections: Iterable[str] = ()) -> None:
    """Write the self-contained page. Each of `sections` is trusted HTML, to go before the assumptions."""
    bearing = study.case.bearing
    size = f"{bearing.bore_mm:g} \N{MULTIPLICATION SIGN} {bearing.outer_diameter_mm:g} mm roller bearing"
    of_clearances = all(key.startswith("clearance.") for key in study.factors)
    page = render(
        "study/page.html",
        title=f"{'Clearance' if of_clearances else 'Design'} study: {bearing.name or size}",
        study=study,
        plan=study.plan,
        words=study_words,
        answer=answer,
        label=title,
        compare_replicates=COMPARE_REPLICATES,
        sections=[Markup(section) for section in sections],
        analyses={name: analysis_of(surface, _labels(study)) for name, surface in study.surfaces.items()},
        tables=study_tables(study),
        figures=study_figures(study),
        explorer=study_explorer(study),
        animation=study_animation(study),
    )
    write_text(path, page)


def _labels(study: Study) -> dict[str, str]:
    return {name: title(name) for name in (*study.factors, *study.responses)}


def study_figures(study: Study) -> dict[str, Any]:
    labels = _labels(study)
    designs = {"baseline": study.baseline} | ({"optimum": study.optimum} if study.changes else {})
    places = {kind: list(design.factors.values()) for kind, design in designs.items()}
    places = {kind: x for kind, x in places.items() if study.region.contains(x)}
    means = {
        kind: {n: found.mean for n, found in design.confirmed.items()} for kind, design in designs.items()
    }
    return {
        "gains": gains_figure(study) if study.changes else None,
        "robustness": robustness_figure(study) if study.spreads else None,
        "path": path_figure(study) if study.plan.bounds else None,
        "comparison": comparison_figure(study) if study.comparison else None,
        "front": front_figure(study.front, marks=means, labels=labels) if len(study.responses) > 1 else None,
        "contours": {
            name: contour_figure(
                surface, at=places.get("optimum"), marks=places, region=study.region, labels=labels
            )
            for name, surface in study.surfaces.items()
        },
        "orbits": orbits_figure(study) if study.orbits else None,
    }
