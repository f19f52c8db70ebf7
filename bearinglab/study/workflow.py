"""The study: search, confirm, try the uncertain inputs, and compare."""

from collections.abc import Mapping

import numpy as np

from bearinglab.case.roller_case import Case
from bearinglab.dynamics.schedule import expected_seconds
from bearinglab.runs.runner import Runner
from bearinglab.study.atlas import Atlas
from bearinglab.study.composite import Layout
from bearinglab.study.confirmation import Confirmation
from bearinglab.study.inputs import study_inputs
from bearinglab.study.logbook import Logbook
from bearinglab.study.names import listed, noun
from bearinglab.study.orbits import orbits_of
from bearinglab.study.plan import COMPARE_REPLICATES, Plan, make_plan
from bearinglab.study.result import Study
from bearinglab.study.rounds import AGREEMENT_PCT, Design, design_at
from bearinglab.study.sampling import Point, shortening
from bearinglab.study.search import Search
from bearinglab.study.steadier import steadier
from bearinglab.study.variants import at_point, variant

_MOST_CANDIDATES = 3
# A candidate that falls short is followed by one that is predicted to clear the mark by this many shortfalls.
_OVERSHOOT = 1.5


def run_study(case: Case, runner: Runner | None = None) -> Study:
    """Find a design that beats the case itself, and confirm it by simulation.

    Parameters
    ----------
    case : Case
        The baseline. Its [study] table says what to vary and what to improve.
    runner : Runner, optional
        Makes and stores the runs. By default the dynamic model runs on all cores, and nothing is stored.

    Returns
    -------
    Study
        It depends on the case and the simulator alone: not on where the runs were made, nor on which were stored.
    """
    runner = runner or Runner()
    plan, first = make_plan(case, runner.simulator)
    book = Logbook(case, plan, runner)
    search = Search(book, first)
    search.run()
    tests = Confirmation(search)
    x = _confirmed(search, tests)
    if x is not None:
        x = steadier(x, search, tests) if plan.uncertain else x
        _mend_prediction(x, search, tests)
    outlook = search.outlook()
    book.runs.loc[search.inside().index, "in_fit"] = True
    atlas = Atlas(book.runs, plan, search.regions)
    designs = {"baseline": _design(tests.baseline, atlas, tests, x, "baseline")}
    if x is not None:
        designs["optimum"] = _design(search.layout.values(x), atlas, tests, x, "optimum")
    tests.close(x)
    if x is not None:
        _compare(book, search, designs)
    return Study(
        case=case,
        region=search.layout.region,
        baseline=designs["baseline"],
        optimum=designs.get("optimum", designs["baseline"]),
        front=outlook.front(np.empty((0, len(plan.factors))) if x is None else x[None]),
        runs=book.runs,
        orbits=orbits_of(book, designs),
        assumed=plan.assumed | study_inputs(case, plan).assumed,
        model_version=runner.simulator.version,
        plan=book.plan,
        rounds=tuple(search.rounds),
        earlier_regions=tuple(search.regions[:-1]),
        set_aside=search.set_aside,
        bounded_by={} if x is None else outlook.holding(x),
    )


def expected_study_seconds(case: Case, plan: Plan, first: Layout) -> float:
    """Roughly how long the dynamic model takes on one core, if a study spends its budget and confirms two designs."""
    short = len(first.points) * plan.replicates + plan.refinement_runs + 4 * plan.uncertain_samples
    seconds = 0.0
    for point in plan.operating_points:
        there = at_point(variant(case, {}), point)
        seconds += short * expected_seconds(variant(there, shortening(there)))
        seconds += 4 * plan.confirmations * expected_seconds(there)
    compared = 2 * COMPARE_REPLICATES * sum(map(len, plan.compare.values()))
    return seconds + compared * expected_seconds(variant(case, shortening(case)))


def _confirmed(search: Search, tests: Confirmation) -> np.ndarray | None:
    """The design to report, or None for the baseline. One that falls short gives way to a safer one."""
    x, margins, book = search.best, dict[str, float](), search.book
    for candidate in range(1, _MOST_CANDIDATES + 1):
        if x is None or np.array_equal(x, search.baseline):
            return None
        before = book.count("confirmation")
        if not tests.changes(x):
            search.give_up(x, {}, "its runs failed")
            return None
        if not (shortfalls := tests.shortfalls(x)):
            return x
        spent = book.count("confirmation") - before
        margins |= {name: margins.get(name, 0) + _OVERSHOOT * size for name, size in shortfalls.items()}
        outlook = search.outlook(margins)
        safer = outlook.best(x)
        affordable = sum(each.runs for each in search.rounds) + spent <= book.plan.refinement_runs
        again = affordable and candidate < _MOST_CANDIDATES and outlook.is_sound(safer)
        broken = tests.newly_broken(x)
        if not again and not broken:
            return x
        worse = [noun(name) for name in shortfalls if name in book.plan.responses] or ["a limit"]
        why = f"its runs broke {listed(broken)}" if broken else f"its runs fell short in {listed(worse)}"
        search.give_up(x, tests.estimates(x, "optimum"), why, spent * again)
        x = safer if again else None
    return None


def _mend_prediction(x: np.ndarray, search: Search, tests: Confirmation) -> None:
    """Surfaces that miss the confirmed answer would mislead about its neighbours too."""
    for _ in range(2):
        fitted = search.outlook().surfaces
        surfaces = {name: fitted[name] for name in tests.counted}
        if far := design_at(search.layout.values(x), surfaces, tests.estimates(x, "optimum")).far_off():
            search.close_in(x, f"over {AGREEMENT_PCT:g} % from the confirmation: {listed(map(noun, far))}")


def _design(
    values: Mapping[str, float], atlas: Atlas, tests: Confirmation, x: np.ndarray | None, kind: str
) -> Design:
    return design_at(values, atlas.covering(list(values.values())), tests.estimates(x, kind))


def _compare(book: Logbook, search: Search, designs: Mapping[str, Design]) -> None:
    points = [
        Point(kind, design.factors, COMPARE_REPLICATES, {key: value})
        for key, values in book.plan.compare.items()
        for value in values
        if search.layout.is_possible(designs["optimum"].factors | {key: value})
        for kind, design in designs.items()
    ]
    if points:
        book.add(points, "comparison")
