"""A case with some of its keys changed, as studies and sweeps need it."""

from collections.abc import Mapping
from typing import Any, get_args

from bearinglab.bearing.points import case_at
from bearinglab.case.roller_case import Case
from bearinglab.case.service import as_running
from bearinglab.case.study import OperatingPoint
from bearinglab.dynamics import check_runnable
from bearinglab.dynamics.heat import check_open
from bearinglab.errors import InputError

# The dimension of a sweep that holds the operating points' names.
POINT = "operating_point"
SEED = "simulation.seed"
LOAD = "operation.radial_load_N"
SPEED = "operation.inner_speed_rpm"


def variant(case: Case, changes: Mapping[str, Any]) -> Case:
    """A copy that can be simulated, or an InputError.

    Speed and load are held: their defaults follow the bearing's size, and designs must meet the same duty.
    """
    duty = {SPEED: case.operation.inner_speed_rpm, LOAD: case.operation.radial_load_N}
    return _runnable(case.with_values(duty | dict(changes)))


def at_point(design: Case, point: OperatingPoint) -> Case:
    """A variant at an operating point, with the clearances that its parts have there. Or an InputError."""
    return _runnable(case_at(design, point.changes()))


def _runnable(case: Case) -> Case:
    # What a heat balance makes of the clearances is known only from its run.
    check_runnable(case if case.thermal.balance else check_open(as_running(case)))
    return case


def number_type(case: Case, key: str) -> type | None:
    """int or float for a numeric key, and None for any other."""
    case.value(key)
    table, name = key.split(".")
    annotation = type(getattr(case, table)).model_fields[name].annotation
    return next((kind for kind in (float, int) if kind in (annotation, *get_args(annotation))), None)


def check_numeric(case: Case, key: str, where: str) -> None:
    try:
        kind = number_type(case, key)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    if kind is None:
        raise InputError(f"{where}: {key} is not a number. Compare its choices with `bearinglab sweep`.")
    if key == SEED:
        raise InputError(
            f"{where}: {key} cannot vary, as each run has its own. Raise study.replicates instead."
        )


def describe(values: Mapping[str, Any]) -> str:
    """Keys and values, as they would be typed."""
    return ", ".join(f"{k} = {v:.6g}" if isinstance(v, float) else f"{k} = {v}" for k, v in values.items())
