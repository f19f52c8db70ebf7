"""The steps from a study to a drawing: further runs, windows, their corners, the parts, and the yield."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from bearinglab.case.roller_case import Case
from bearinglab.case.service import clearance_names
from bearinglab.errors import ComputationError, InputError
from bearinglab.runs.runner import Runner
from bearinglab.study.estimates import sign
from bearinglab.study.production import in_running_terms, key_of
from bearinglab.study.result import Study
from bearinglab.study.rule import IMMATERIAL_PCT, NOTABLE_PCT
from bearinglab.study.tolerancing.corners import Corner, check_corners, narrowed
from bearinglab.study.tolerancing.forecast import Array, Forecast
from bearinglab.study.tolerancing.imperfections import measure_imperfections, within_parts
from bearinglab.study.tolerancing.limits import ResponseLimit, check_given
from bearinglab.study.tolerancing.result import Tolerancing
from bearinglab.study.tolerancing.room import check_room
from bearinglab.study.tolerancing.search import FoundWindows, WindowSearch
from bearinglab.study.tolerancing.survey import Survey, Windows, corners_of
from bearinglab.study.tolerancing.trial import simulate_bearings
from bearinglab.study.variants import variant
from bearinglab.tolerance import Drawing, Interval, Production, TolerancePlan, sample_production
from bearinglab.tolerance.options import ToleranceOptions, cheapest_meeting_yield
from bearinglab.tolerance.sizing import CandidateDrawings

# Times that the windows' corners are run and the forecast is fitted again.
_REFITS = 3
# Windows whose ends move by less than this share of their width have settled.
_SETTLED = 0.1


def find_tolerances(
    study: Study, plan: TolerancePlan | None = None, runner: Runner | None = None
) -> Tolerancing:
    """Find the clearance windows of a study's design, and the cheapest drawing that reaches the target yield.

    Parameters
    ----------
    study : Study
        A finished study, from `run_study` or `open_study`.
    plan : TolerancePlan, optional
        Your own windows and limits, and the mounting, process and checks. Each key ends in its unit. What is
        left out is assumed, and the result lists it.
    runner : Runner, optional
        Makes the further runs. With a runner on the study's folder, they are stored and used again.

    Returns
    -------
    Tolerancing
        The windows of running clearance and the drawing, in mm, and its yield in %. `as_dict()` gives the
        JSON of `bearinglab tolerance`.

    Notes
    -----
    Source: a Gaussian process through the runs, worst-case dimension chains, and Monte Carlo sampling.
    docs/tolerances.md describes each step.
    """
    plan = plan or TolerancePlan.from_dict({})
    with threadpool_limits(1, "blas"):  # The matrices are small, so more threads only wait for each other.
        return _tolerances(study, plan, runner or Runner())


def _tolerances(study: Study, plan: TolerancePlan, runner: Runner) -> Tolerancing:
    around = plan.windows.around or ("optimum" if study.outcome in ("better", "trade_off") else "baseline")
    designs = {"optimum": study.optimum} | study.designs
    if around not in designs:
        raise InputError(
            f"windows.around: this study has no {around}. Choose one of {', '.join(study.designs)}."
        )
    given = {
        key.removesuffix("_mm"): Interval(*ends) for key, ends in plan.windows if isinstance(ends, tuple)
    }
    _check_windows(in_running_terms(variant(study.case, designs[around].factors)), given)
    check_room(study, designs[around], plan, given, runner)
    survey = Survey(study, designs[around], runner, given)
    check_given(survey, plan.limits)
    forecast, search, makeable = _explored(survey, plan)
    attempts = list(_attempts(forecast, plan, search.find(plan.limits, given), given, makeable))
    # Narrowing is kept only as far as it helped.
    shrinks = min(range(len(attempts)), key=lambda i: sum(not corner.passes for corner in attempts[i][1]))
    found, corners = attempts[shrinks]
    aims = {name: value for name, value in survey.clearances.items() if name not in given}
    drawings = [
        within_parts(drawing, found.imperfections)
        for drawing in _draft(survey, plan, found.windows, aims).drawings()
    ]
    options = cheapest_meeting_yield(
        drawings, plan.process.target_yield_pct, partial(_production, forecast, plan, found.limits)
    )
    if around != "baseline":
        options = _keeping_the_gain(options, found.limits)
    drawing = options.chosen.drawing
    return Tolerancing(
        around=around,
        sources={name: "given" if name in given else "found" for name in drawing.clearances},
        limits=found.limits,
        corners=corners,
        shrinks=shrinks,
        drawing=drawing,
        production=options.chosen.production,
        unsorted=options.unsorted.production if drawing.selections else None,
        plan=plan,
        forecast=forecast,
        ladder=options,
        bounded_by=found.ends,
        imperfections_held_by=found.held_by,
        trial=simulate_bearings(survey, drawing, found.limits, plan.check.bearings, plan.check.seed),
    )


def _keeping_the_gain(options: ToleranceOptions, limits: Mapping[str, ResponseLimit]) -> ToleranceOptions:
    """A stock group may lie beside the design. It gives way if that costs a gain which the user has not given up."""
    stock, made = options.chosen, options.unsorted
    if not stock.drawing.stock or made.production.yield_pct < options.target_pct:
        return options
    for name, limit in limits.items():
        lost, anyway = (
            100
            * sign(limit.goal)
            * (option.production.responses[name].mean - limit.design)
            / (abs(limit.baseline) or 1)
            for option in (stock, made)
        )
        if limit.source == "baseline" and lost > max(NOTABLE_PCT, anyway + IMMATERIAL_PCT):
            return replace(options, chosen=made)
    return options


def _explored(survey: Survey, plan: TolerancePlan) -> tuple[Forecast, WindowSearch, dict[str, float]]:
    """Make runs where the windows end, until those stay put. Also the widths that unsorted parts need.

    The limits here are the default ones, so that a limit which is given changes no forecast.
    """
    draft = _draft(survey, plan, {}, {})
    makeable = {
        name: closure.process_width + closure.change.width + 2 * plan.process.gauge_step_mm
        for name, closure in draft.unsorted().clearances.items()
    }
    # The study gave the cage ordinary tolerances, so its limits are to leave room for those.
    scatter = survey.study.plan.scatter
    ordinary = {
        name: max(width, 2 * scatter[key_of(name)].room) if scatter else width
        for name, width in makeable.items()
    }
    survey.start()
    imperfections = measure_imperfections(survey, draft.ordinary_mm)
    corners, earlier = 2 ** len(makeable), None
    to_come = plan.check.bearings
    if plan.check.corners:
        to_come += corners * plan.check.replicates
    for refit in range(_REFITS + 1):
        forecast = Forecast(survey, imperfections, plan.check.confidence_pct)
        search = WindowSearch(forecast, ordinary)
        try:
            windows = search.find({}, {}).windows
        except ComputationError:
            break  # Limits or windows that are given may still leave room.
        if refit == _REFITS or (
            earlier and (_settled(earlier, windows) or not survey.can_afford(corners + to_come))
        ):
            break
        survey.add("Windows", corners_of(windows))
        earlier = windows
    return forecast, search, makeable


def _settled(before: Windows, after: Windows) -> bool:
    return all(np.abs(np.subtract(before[n], after[n])).max() <= _SETTLED * after[n].width for n in after)


def _attempts(
    forecast: Forecast,
    plan: TolerancePlan,
    found: FoundWindows,
    given: Windows,
    makeable: Mapping[str, float],
) -> Iterator[tuple[FoundWindows, tuple[Corner, ...]]]:
    """The windows and their simulated corners, and narrower ones for as long as a corner fails."""
    check = plan.check
    for _ in range(check.retries + 1):
        corners = (
            check_corners(forecast, found.windows, found.limits, check.replicates) if check.corners else ()
        )
        yield found, corners
        narrower = narrowed(found, corners, makeable)
        # Where the user gave a window, a failed corner is theirs to judge.
        if given or not narrower or narrower.windows == found.windows:
            return
        found = narrower


def _check_windows(case: Case, given: Windows) -> None:
    for name, window in given.items():
        if name not in clearance_names(case):
            raise InputError(
                f"windows.{name}_mm: a roller-guided cage has no {name} clearance. Leave it out."
            )
        for end in window:
            try:
                variant(case, {key_of(name): end})
            except InputError as error:
                raise InputError(f"windows.{name}_mm: the bearing cannot run at one end. {error}") from None


def _draft(
    survey: Survey, plan: TolerancePlan, windows: Windows, aims: Mapping[str, float]
) -> CandidateDrawings:
    """The runs carry a design to each operating point, so a window that they found holds in its own conditions."""
    points = [point.changes() for point in survey.study.operating_points]
    given = "temperature_difference_C" in plan.mounting.over(survey.case.mounting).model_fields_set
    return CandidateDrawings(
        survey.case,
        windows,
        plan.mounting,
        plan.process,
        points,
        plan.process.target_yield_pct,
        aims,
        heats=() if given and not survey.case.thermal.balance else survey.heats,
        in_own_conditions=survey.has_points,
    )


def _production(
    forecast: Forecast, plan: TolerancePlan, limits: Mapping[str, ResponseLimit], drawing: Drawing
) -> Production:
    # Every drawing meets the same scatter, so that their yields differ by their parts alone.
    random = np.random.default_rng([plan.check.seed, 1])

    def responses(values: dict[str, Array]) -> dict[str, Array]:
        return {name: forecast.bearings(name, values, random) for name in limits}

    allowed = {name: limit.allowed for name, limit in limits.items()}
    return sample_production(drawing, responses, allowed, samples=plan.check.samples, seed=plan.check.seed)
