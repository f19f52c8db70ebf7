"""The report of one simulation: its results, its animation and its figures on one page."""

from collections.abc import Mapping

from bearinglab.case.event import seconds
from bearinglab.case.roller_case import Case
from bearinglab.dynamics import Run
from bearinglab.report.animation.piece import animation
from bearinglab.report.heat.tables import heat_sentences
from bearinglab.report.rendering import bearing_title, render
from bearinglab.report.simulation.event import at_worst_moment, event_sentences, peak_rows
from bearinglab.report.simulation.tables import result_tables
from bearinglab.runs.orbit import orbit_dataset, orbit_of


def simulation_page(case: Case, run: Run, pictures: Mapping[str, bytes]) -> str:
    """Of a run with its history. `pictures` holds each of its figures as a PNG."""
    assert run.history is not None
    inputs, limit, case = run.inputs, case.thermal.outlet_limit_C, run.running_case or case
    shown = at_worst_moment(case, run.history) if run.peaks else case
    return render(
        "simulation/page.html",
        title=f"Simulation: {bearing_title(case.bearing)}",
        case=case,
        run=run,
        tables=result_tables(case, run),
        animation=animation({"": (shown, orbit_dataset(orbit_of(run.history)))}),
        event=list(event_sentences(case, run)) if run.peaks else [],
        peaks=peak_rows(run),
        seconds=seconds,
        pictures=pictures,
        heat=list(heat_sentences(run.balance, limit)) if run.balance else [],
        assumed=inputs.assumed.items(),
        given=inputs.given.items(),
        unused=inputs.notes(),
    )
