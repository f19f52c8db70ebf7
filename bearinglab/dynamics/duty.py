"""Speeds and loads against time: steady running, a run-up and an event are one kind of table."""

import math

import numpy as np

from bearinglab.case.event import COLUMNS, SLOWEST_SHARE
from bearinglab.case.operation import Operation
from bearinglab.case.roller_case import Case
from bearinglab.dynamics.kernel.arrays import RATE, TURNED, VALUE, Array, Duty, Parameters
from bearinglab.dynamics.kernel.duty import angle_turned

RPM = math.pi / 30
# From the units of an event's columns to SI, by `Duty`.
TO_SI = np.array([1, RPM, RPM, 1, math.pi / 180, 1])
SPEEDS = [Duty.INNER_SPEED, Duty.OUTER_SPEED]
# When an event begins, while the bearing still settles.
_NEVER = 1e12


def at_first_row(case: Case) -> Case:
    """The case with the speeds and loads at which its event begins. Oil supply, heat and clearances follow them."""
    operation = case.operation
    if operation.event is None:
        return case
    first = operation.event.conditions(operation.inner_speed_rpm, operation.outer_speed_rpm)
    changes = {f"operation.{key}": value for key, value in first.items() if value != getattr(operation, key)}
    return case.with_values(changes) if changes else case


def event_rows(operation: Operation) -> Array:
    """In SI, with a column for each `Duty`. One that the event lacks has the case's value."""
    assert operation.event is not None
    columns = [operation.event.columns.get(key, getattr(operation, key, 0.0)) for key in COLUMNS]
    return TO_SI * np.stack(np.broadcast_arrays(*columns), axis=1)


def duty_table(p: Parameters, operation: Operation | None = None, event_begins: float = _NEVER) -> Array:
    """The kernel's table. Without an event or a run-up, it holds the nominal duty for ever."""
    rows = np.array([[0, p.inner_speed, p.outer_speed, p.load, 0, p.axial_load]])
    if operation and operation.event is not None:
        rows = event_rows(operation)
        rows[:, Duty.TIME] = event_begins + (rows[:, Duty.TIME] - rows[0, Duty.TIME])
        rows = np.vstack([rows[0], rows])
        rows[0, Duty.TIME] = 0
    elif operation and operation.run_up_s:
        rows = np.vstack([rows, rows])
        rows[0, SPEEDS] *= operation.start_speed_pct / 100
        rows[1, Duty.TIME] = operation.run_up_s

    table, times = np.zeros((len(rows), 3, len(Duty))), rows[:, [Duty.TIME]]
    table[:, VALUE] = rows
    # Two rows with one time are a step, and the kernel never stands between them.
    np.divide(np.diff(rows, axis=0), lasts := np.diff(times, axis=0), out=table[:-1, RATE], where=lasts > 0)
    turned = angle_turned(p, times[:-1], times[1:], rows[:-1, SPEEDS], table[:-1, RATE][:, SPEEDS])
    table[1:, TURNED, SPEEDS] = np.cumsum(turned, axis=0)
    return table


def duty_at(table: Array, times: float | Array) -> Array:
    """Without the fluctuation. The last axis is `Duty`."""
    rows = table[np.searchsorted(table[:, VALUE, Duty.TIME], times, side="right") - 1]
    elapsed = np.asarray(times - rows[..., VALUE, Duty.TIME])
    return rows[..., VALUE, :] + rows[..., RATE, :] * elapsed[..., None]


def typical_duty(table: Array, began: float, until: float) -> Array:
    """For the constants of a stretch of time: the speeds in its middle, and its largest loads.

    Oil layers and error limits have no meaning at rest, so the speeds keep a share of the highest.
    """
    rows, duty = table[:, VALUE], duty_at(table, (began + until) / 2)
    apart = rows[:, Duty.INNER_SPEED] - rows[:, Duty.OUTER_SPEED]
    fastest = int(np.abs(apart).argmax())
    share = (duty[Duty.INNER_SPEED] - duty[Duty.OUTER_SPEED]) / apart[fastest]
    if abs(share) < SLOWEST_SHARE:
        duty[SPEEDS] += (math.copysign(SLOWEST_SHARE, share) - share) * rows[fastest, SPEEDS]
    within = rows[slice(*np.searchsorted(rows[:, Duty.TIME], [began, until]))]
    loads = [Duty.RADIAL_LOAD, Duty.AXIAL_LOAD]
    duty[loads] = np.abs(np.vstack([duty_at(table, np.array([began, until])), within])[:, loads]).max(axis=0)
    return duty


def under_duty(case: Case, duty: Array) -> Case:
    """The same parts and clearances, running steadily at this row of `Duty`. Nothing is checked."""
    values = dict(zip(COLUMNS, (duty / TO_SI).tolist(), strict=True))
    values["radial_load_N"] = abs(values["radial_load_N"])
    update = {key: value for key, value in values.items() if key in Operation.model_fields}
    speed = max(abs(values["inner_speed_rpm"]), abs(values["outer_speed_rpm"]))
    return case.model_copy(
        update={
            "operation": case.operation.model_copy(update=update | {"event": None, "run_up_s": 0.0}),
            "lubricant": case.lubricant.fed_to(case.bearing.pitch_diameter_mm, speed),
        }
    )
