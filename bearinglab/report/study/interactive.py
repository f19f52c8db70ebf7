"""The parts of a study's report that move: the sliders with the front, and the animation."""

from markupsafe import Markup

from bearinglab.report.animation.piece import animation
from bearinglab.report.explorer.piece import Mark, explorer
from bearinglab.study import Study
from bearinglab.study.names import title
from bearinglab.study.orbits import case_of_orbit


def study_explorer(study: Study) -> Markup:
    baseline, optimum = (
        Mark(name, design.factors, {key: found.mean for key, found in design.confirmed.items()})
        for name, design in (("Baseline", study.baseline), ("Optimum", study.optimum))
    )
    return explorer(
        [(study.region, study.surfaces)],
        study.front,
        baseline=baseline,
        optimum=optimum if study.changes else None,
        labels={name: title(name) for name in (*study.factors, *study.surfaces)},
    )


def study_animation(study: Study) -> Markup | None:
    """Drawn from the stored orbits: a report never simulates."""
    runs = {
        kind.capitalize(): (
            case_of_orbit(study.case, study.designs[kind], study.operating_points, orbit),
            orbit,
        )
        for kind, orbit in study.orbits.items()
    }
    return animation(runs) if runs else None
