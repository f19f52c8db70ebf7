"""The parts of a study's report that move: the sliders with the front, and the animation."""

from collections.abc import Mapping

from markupsafe import Markup

from bearinglab.report.animation.piece import animation
from bearinglab.report.explorer.fitted import Fitted
from bearinglab.report.explorer.piece import Mark, explorer
from bearinglab.report.study.choices import Choice, is_recommended
from bearinglab.study import Study
from bearinglab.study.orbits import case_of_orbit
from bearinglab.study.responses import LIFE


def study_explorer(fitted: Fitted, choices: Mapping[str, Choice]) -> Markup:
    """The sliders start at the recommended design, or else at the baseline."""
    marks = [
        Mark(
            each.name,
            each.colour,
            each.design.factors,
            {name: found.mean for name, found in each.design.as_made.items()}
            | {name: found.mean for name, found in each.design.confirmed.items()},
        )
        for each in choices.values()
    ]
    return explorer(fitted, marks, int(is_recommended(fitted.study)), _about_front(fitted.study))


def _about_front(study: Study) -> str:
    count = f"{len(study.front)} such design{'s' if len(study.front) > 1 else ''}, listed in front.csv."
    text = "The Pareto front is the set of designs in which no response can be improved without making another worse. "
    if not study.plan.scatter:
        return f"{text}In the last region, the quadratics give {count}"
    text += "NSGA-II searched the quadratics of each final region, averaged over production and within the limits. "
    text += f"Joined, their fronts have {count}"
    if LIFE in study.front.goals.objectives and LIFE not in study.responses:
        text += " The rating life is a cost, so it counts as one more objective."
    return text


def study_animation(study: Study, choices: Mapping[str, Choice]) -> Markup | None:
    """Drawn from the stored orbits: a report never simulates."""
    runs = {
        each.name: (case_of_orbit(study.case, each.design, study.operating_points, orbit), orbit)
        for kind, each in choices.items()
        if (orbit := study.orbits.get(kind)) is not None
    }
    return animation(runs) if runs else None
