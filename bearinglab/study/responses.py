"""The responses that a study or a sweep can use: those of a run, and closed forms of its case."""

from collections.abc import Iterable, Mapping
from typing import Any

from bearinglab.bearing.heat import estimated_running
from bearinglab.bearing.life import lamina_life_hours
from bearinglab.case.roller_case import Case
from bearinglab.dynamics import RESPONSES
from bearinglab.errors import BearinglabError, InputError, suggest

LIFE = "lamina_life_h"
# The columns that a run's state in service adds to a table of runs.
IN_SERVICE = {
    "inner_ring_C": "Inner ring (C)",
    "rollers_C": "Rollers (C)",
    "outer_ring_C": "Outer ring (C)",
    "cage_C": "Cage (C)",
    "oil_C": "Oil as it leaves (C)",
    "running_radial_mm": "Running radial clearance (mm)",
    "running_guide_mm": "Running guide clearance (mm)",
    "running_pocket_mm": "Running pocket clearance (mm)",
    "warm_up_radial_mm": "Least radial clearance after a cold start (mm)",
}
_LABELS = {**RESPONSES, **IN_SERVICE, LIFE: "Rating life (h)"}


def label(name: str) -> str:
    """The response's name for people. One that the dynamic model does not have keeps its own name."""
    return _LABELS.get(name, name)


def unit_of(name: str) -> str:
    return label(name).removesuffix(")").partition(" (")[2]


def check_responses(names: Iterable[str], simulated: Iterable[str], where: str) -> None:
    known = [*simulated, LIFE]
    for name in names:
        if name not in known:
            raise InputError(f"{where}: no response is called '{name}'. {suggest(name, known)}")


def closed_forms(case: Case, names: Iterable[str]) -> dict[str, float]:
    """Those of `names` that need no simulation."""
    return {LIFE: lamina_life_hours(estimated_running(case))} if LIFE in names else {}


def service_columns(fields: Mapping[str, Any]) -> dict[str, float]:
    """Those of IN_SERVICE that a record's `in_service` has."""
    columns = {f"{part}_C": celsius for part, celsius in fields.get("temperatures_C", {}).items()}
    columns |= {f"running_{name}_mm": mm for name, mm in fields.get("running_clearances_mm", {}).items()}
    if "warm_up" in fields:
        columns["warm_up_radial_mm"] = fields["warm_up"]["least_radial_mm"]
    return columns


def life_if_any(case: Case) -> dict[str, float]:
    """The rating life, unless the bearing has no load to give it one."""
    try:
        return closed_forms(case, [LIFE])
    except BearinglabError:
        return {}
