"""The study: search, confirm the finalists as they are made, recommend one, and compare it with the baseline."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd
from threadpoolctl import threadpool_limits

from bearinglab.case.roller_case import Case
from bearinglab.dynamics.schedule import expected_seconds
from bearinglab.runs.runner import Runner
from bearinglab.study.basins import MOST_BASINS
from bearinglab.study.composite import Layout
from bearinglab.study.finalists import Finalist, Selection, select
from bearinglab.study.inputs import study_inputs
from bearinglab.study.logbook import Logbook
from bearinglab.study.orbits import orbits_of
from bearinglab.study.plan import COMPARE_REPLICATES, Plan, make_plan
from bearinglab.study.result import Study
from bearinglab.study.rounds import ALTERNATIVES, Design, Round, as_made_in, design_at, motion_in
from bearinglab.study.sampling import EXPLORING, Point, estimates, observations, shortening
from bearinglab.study.search import Sampled, Search
from bearinglab.study.variants import at_point, variant
from bearinglab.surrogate import Surface
from bearinglab.surrogate.emulator import Array


def run_study(case: Case, runner: Runner | None = None) -> Study:
    """Find designs that beat the case itself, and confirm them by simulating bearings as they are made.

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
    # The matrices are small, so more threads only wait for each other, and change the last digits.
    with threadpool_limits(1, "blas"):
        search = Search(Logbook(case, plan, runner), first)
        search.run()
        return _conclude(search, select(search))


def expected_study_seconds(case: Case, plan: Plan, first: Layout) -> float:
    """Roughly how long the dynamic model takes on one core, if a study spends its budget."""
    runs = len(first.points) * plan.replicates + plan.refinement_runs
    runs += MOST_BASINS * (plan.most_confirmations + plan.uncertain_samples)
    short = variant(case, shortening(case))
    seconds = runs * sum(expected_seconds(at_point(short, point)) for point in plan.operating_points)
    return seconds + 2 * COMPARE_REPLICATES * sum(map(len, plan.compare.values())) * expected_seconds(short)


def _conclude(search: Search, selection: Selection) -> Study:
    book, first, plan = search.book, search.space.first, search.book.plan
    finalists, offered, table = selection.finalists, selection.offered, selection.table
    # Those on offer come first, so that a region with two finalists names the better one.
    confirmed = {
        each: _finalist(search, each, table) for each in dict.fromkeys((*offered.values(), *finalists))
    }
    # Where regions overlap the later one holds, so those of the designs on offer go last.
    last = list(dict.fromkeys(each.region for each in offered.values()))[::-1]
    regions = [region for region in search.regions if region not in last] + last
    rounds = [_round(region, confirmed) for region in regions]
    rounds += [
        Round(confirmed[each], (each.rejected,), 0, rejected=True) for each in finalists if each.rejected
    ]
    covering = [r for r in regions if r.layout.region.contains(search.space.baseline)]
    surfaces = search.front(covering[-1]).surfaces if covering else None
    baseline = replace(
        _design(search, search.space.baseline, surfaces, table, "baseline"), factors=search.baseline
    )
    designs = {"baseline": baseline} | {kind: confirmed[each] for kind, each in offered.items()}

    runs = book.runs
    runs.loc[search.runs_of(regions[-1]).index, "in_fit"] = True
    runs["kind"] = runs["kind"].replace({each.kind: kind for kind, each in offered.items()})
    runs.loc[(runs["stage"] == "confirmation") & ~runs["kind"].isin(designs), "stage"] = "superseded"
    if "optimum" in designs:
        _compare(book, first, designs)
    return Study(
        case=book.case,
        region=regions[-1].layout.region,
        baseline=baseline,
        optimum=designs.get("optimum", baseline),
        front=replace(selection.front, factors=regions[-1].layout.factors),
        runs=book.runs,
        orbits=orbits_of(book, designs),
        assumed=plan.assumed | study_inputs(book.case, plan).assumed,
        model_version=book.runner.simulator.version,
        plan=plan,
        rounds=tuple(rounds),
        earlier_regions=tuple(region.layout.region for region in regions[:-1]),
        set_aside=selection.set_aside,
        bounded_by=designs.get("optimum", baseline).bounded_by,
        alternatives=tuple(designs[kind] for kind in ALTERNATIVES if kind in designs),
        first_answer=_first_answer(search),
    )


def _finalist(search: Search, each: Finalist, table: pd.DataFrame) -> Design:
    design = _design(search, each.x, each.front.surfaces, table, each.kind)
    return replace(design, bounded_by=each.front.holding(each.x))


def _design(
    search: Search, x: Array, surfaces: Mapping[str, Surface] | None, table: pd.DataFrame, kind: str
) -> Design:
    """With what the surfaces predict for it as made, beside its confirmation."""
    plan, space, own = search.book.plan, search.space, table[table["kind"] == kind]
    runs = search.book.of("confirmation")
    return replace(
        design_at(space, x, plan, surfaces, estimates(own, plan)),
        cage_motion=motion_in(runs[runs["kind"] == kind]),
        as_made=as_made_in(own, plan),
    )


def _round(region: Sampled, confirmed: Mapping[Finalist, Design]) -> Round:
    choice = next((design for each, design in confirmed.items() if each.region is region), None)
    return Round(choice, tuple(region.reasons_to_continue), region.runs, whirling=region.whirling)


def _first_answer(search: Search) -> Design | None:
    """What the first design's own surfaces predicted, and what its trial gave."""
    if (x := search.first_answer) is None:
        return None
    book, runs = search.book, search.book.of(*EXPLORING)
    trial = runs[runs["kind"] == "trial"]
    found = estimates(observations(trial, book.plan), book.plan)
    design = design_at(search.space, x, book.plan, search.first_surfaces, found)
    return replace(design, cage_motion=motion_in(trial))


def _compare(book: Logbook, first: Layout, designs: Mapping[str, Design]) -> None:
    points = [
        Point(kind, designs[kind].factors, COMPARE_REPLICATES, {key: value})
        for key, values in book.plan.compare.items()
        for value in values
        if first.is_possible(designs["optimum"].factors | {key: value})
        for kind in ("baseline", "optimum")
    ]
    if points:
        book.add(points, "comparison")
