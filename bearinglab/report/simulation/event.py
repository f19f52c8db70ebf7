"""What the report of a run through an event adds: its course in time, its peaks and its worst moment."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from bearinglab.case.event import COLUMNS, seconds
from bearinglab.case.roller_case import Case
from bearinglab.dynamics import RESPONSES, Run
from bearinglab.dynamics.duty import TO_SI, event_rows, under_duty
from bearinglab.dynamics.kernel.arrays import Duty

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


def event_sentences(case: Case, run: Run) -> Iterator[str]:
    """The answer: how near the event comes to doing harm, and when."""

    def peak(name: str, unit: str, digits: int = 4) -> str:
        return f"{run.peaks[name]['value']:.{digits}g} {unit} at {seconds(run.peaks[name]['time_s'])} s"

    limit = case.contact.smearing_limit_W_mm2
    verdict = "above" if run.peaks["smearing_W_mm2"]["value"] > limit else "within"
    yield f"Smearing peaks at {peak('smearing_W_mm2', 'W/mm2', 3)}, {verdict} the limit of {limit:g}."
    yield (
        f"The hardest strike on the cage is {peak('max_impact_force_N', 'N')}, "
        f"and its slip reaches {peak('cage_slip_pct', '%', 3)}."
    )


def peak_rows(run: Run) -> list[tuple[str, float, float, str]]:
    """For each response: its label, its value over the whole event, its peak and the time of that."""
    return [
        (RESPONSES[name], run.responses[name], at["value"], seconds(at["time_s"]))
        for name, at in run.peaks.items()
    ]


def course_table(history: "xr.Dataset") -> "pd.DataFrame":
    """A row for each stretch of the event, with its speeds, loads and responses."""
    course = history[[name for name, values in history.items() if values.dims == ("event_time_s",)]]
    return course.to_dataframe().reset_index().rename(columns=lambda name: name.removeprefix("event_"))


def duty_against_time(case: Case) -> dict[str, np.ndarray]:
    """Each of an event's COLUMNS at its rows, with the case's value where it has none."""
    return dict(zip(COLUMNS, (event_rows(case.operation) / TO_SI).T, strict=True))


def at_worst_moment(case: Case, history: "xr.Dataset") -> Case:
    """The case with the speeds and loads of that moment, for the animation."""
    rows = event_rows(case.operation)
    duty = np.array([np.interp(history.worst_time_s, rows[:, Duty.TIME], column) for column in rows.T])
    # The drawing takes its sizes from the model, which needs rings that differ in speed.
    if abs(duty[Duty.INNER_SPEED] - duty[Duty.OUTER_SPEED]) < 1e-3:
        duty[Duty.INNER_SPEED] += 2e-3
    return under_duty(case, duty)
