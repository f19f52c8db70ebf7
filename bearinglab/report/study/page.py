"""A study's report: one page that opens with the answer and the choices."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from markupsafe import Markup
from threadpoolctl import threadpool_limits

from bearinglab.files.output import write_text
from bearinglab.report.explorer.fitted import Fitted
from bearinglab.report.fit.analysis import analysis_of
from bearinglab.report.rendering import bearing_title, render
from bearinglab.report.study import words as study_words
from bearinglab.report.study.choices import Choice, choice_rows, choices_of, comparisons, is_recommended
from bearinglab.report.study.figures import comparison_figure, orbits_figure, region_figure, robustness_figure
from bearinglab.report.study.interactive import study_animation, study_explorer
from bearinglab.report.study.motion_map import motion_map
from bearinglab.report.study.search_tables import first_surfaces, search_tables
from bearinglab.report.study.tables import study_tables
from bearinglab.study import Study, answer, rule
from bearinglab.study.names import design_text, title
from bearinglab.study.plan import COMPARE_REPLICATES


def write_study_report(study: Study, path: str | Path, sections: Iterable[str] = ()) -> None:
    """Write the self-contained page. Each of `sections` is trusted HTML, to go before the assumptions."""
    of_clearances = all(key.startswith("clearance.") for key in study.factors)
    # As in the search: the map's matrices are so small that more threads only wait for each other.
    with threadpool_limits(1, "blas"):
        choices, fitted, first = choices_of(study), Fitted(study), first_surfaces(study)
        labels = {name: title(name) for name in (*study.factors, *study.responses)}
        page = render(
            "study/page.html",
            title=f"{'Clearance' if of_clearances else 'Design'} study: {bearing_title(study.case.bearing)}",
            study=study,
            plan=study.plan,
            words=study_words,
            answer=answer,
            rule=rule,
            label=title,
            design_text=design_text,
            compare_replicates=COMPARE_REPLICATES,
            sections=[Markup(section) for section in sections],
            choices=choices,
            recommends=is_recommended(study),
            choice_rows=choice_rows(study, choices),
            comparisons=comparisons(study),
            varied=any(each.robustness for each in choices.values()),
            mapped=fitted.covered is not None,
            motion_map=motion_map(fitted, choices),
            first=first,
            analyses={name: analysis_of(surface, labels) for name, surface in study.surfaces.items()},
            tables=study_tables(study, choices) | search_tables(study, choices, first),
            figures=_figures(study, choices, labels),
            explorer=study_explorer(fitted, choices),
            animation=study_animation(study, choices),
        )
    write_text(path, page)


def _figures(study: Study, choices: Mapping[str, Choice], labels: Mapping[str, str]) -> dict[str, Any]:
    return {
        "robustness": robustness_figure(study) if study.spreads else None,
        "comparison": comparison_figure(study, choices) if study.comparison else None,
        "contours": {name: region_figure(study, name, choices, labels) for name in study.responses},
        "orbits": orbits_figure(study, choices) if study.orbits else None,
    }
