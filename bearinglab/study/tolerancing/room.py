"""Before any run: whether fits and temperatures alone scatter by more than a window can hold."""

import numpy as np

from bearinglab.errors import ComputationError
from bearinglab.runs.runner import Runner
from bearinglab.standards.interval import Interval
from bearinglab.study.limits import life_of
from bearinglab.study.production import in_running_terms, key_of
from bearinglab.study.responses import LIFE
from bearinglab.study.result import Study
from bearinglab.study.rounds import Design
from bearinglab.study.tolerancing.survey import Windows, bound_of
from bearinglab.study.variants import variant
from bearinglab.tolerance import TolerancePlan
from bearinglab.tolerance.notation import size, span
from bearinglab.tolerance.service import SimulatedHeat
from bearinglab.tolerance.sizing import CandidateDrawings

# Below this share of good bearings, no drawing is worth its runs.
_HOPELESS = 0.5
_LIFE_POINTS = 41


def check_room(study: Study, design: Design, plan: TolerancePlan, given: Windows, runner: Runner) -> None:
    """Give notice of such a window, or refuse it if even exact parts would mostly miss it.

    A window that is still to be found can be no wider than the bounds and the limit on life allow.
    """
    typed = variant(study.case, design.factors)
    case, points = in_running_terms(typed), [point.changes() for point in study.operating_points]
    gain = case.clearance.radial_mm - typed.clearance.radial_mm
    bound = bound_of(study, typed, "radial", gain)
    radial = np.linspace(bound.least, bound.most, _LIFE_POINTS)
    floors = [limit.value for limit in study.plan.limits if limit.is_on_life and limit.sign < 0]
    least_life = plan.limits.get(LIFE, max(floors, default=0))
    lives = np.array([life_of(typed, study.operating_points, {key_of("radial"): mm - gain}) for mm in radial])
    enough = np.flatnonzero(lives >= least_life)
    enough = enough if len(enough) else np.arange(len(radial))
    widest = Interval(*radial[np.clip(enough[[0, -1]] + [-1, 1], 0, len(radial) - 1)].tolist())
    windows = {"radial": widest, **given}
    draft = CandidateDrawings(
        case,
        windows,
        plan.mounting,
        plan.process,
        points,
        aims={} if "radial" in given else {"radial": case.clearance.radial_mm},
        heats=[SimulatedHeat()] * (len(points) + any(points)),
        in_own_conditions=any(points),
    )
    for name, window in windows.items():
        change, good = draft.scatter_in_service(name)
        if change.width <= window.width or 100 * good >= plan.process.target_yield_pct:
            continue
        cures = [
            "narrow the ranges in [mounting], for example by matching each shaft and housing to its bearing"
        ]
        if name in given:
            cures.append(f"widen the window to over {size(change.width, 4)} mm")
            if len(points) > 1:
                cures.append("leave the window out, so that it need not hold at every operating point")
        else:
            top = widest.min + change.width
            cures.append(f"allow a running clearance of up to {size(top, 3)} mm in study.bounds")
            if top <= bound.most:
                life = np.interp(top, radial, lives)
                cures[-1] = (
                    f"accept a shorter life, with --limit {LIFE}={float(f'{0.9 * life:.2g}'):.0f} or less"
                )
        message = (
            f"Fits, temperatures and operating points alone move the {name} clearance by {size(change.width, 4)} mm. "
            f"That is more than {'its window' if name in given else 'any window that the limits allow'}, "
            f"{span(window, 4)} mm, so even exact parts would give a yield of at most {100 * good:.0f} %. "
            f"You can {', or '.join(cures)}."
        )
        if good < _HOPELESS:
            raise ComputationError(f"{message} Nothing was run.", clearance=name, scatter_mm=change.width)
        runner.notify(message)
