"""One bearing, simulated at each of its operating points."""

from dataclasses import dataclass
from typing import Any

from bearinglab._json import json_data
from bearinglab.bearing.points import at_points, naming, point_names, shared_mounting
from bearinglab.case.roller_case import Case
from bearinglab.case.service import Service, as_running, clearances_of
from bearinglab.case.usage import Usage, usage, usage_by_any_solver
from bearinglab.errors import ComputationError, InputError
from bearinglab.runs.runner import Runner
from bearinglab.runs.store import Record
from bearinglab.study.variants import at_point


@dataclass(frozen=True)
class PointRun:
    """`case` is the bearing at this point. A run that failed has its reason in `record`, and no responses."""

    name: str
    time_pct: float
    case: Case
    record: Record

    @property
    def in_service(self) -> dict[str, Any]:
        """The heat balance. Without one, the running clearances and the temperatures that those assume."""
        if self.case.thermal.balance:
            return self.record.in_service
        return {
            "temperatures_C": Service(self.case, shared_mounting(self.case)).temperatures()._asdict(),
            "running_clearances_mm": clearances_of(as_running(self.case)),
        }

    def as_dict(self) -> dict[str, Any]:
        record, status = self.record, "settled" if self.record.settled else "unsettled"
        return {
            "name": self.name,
            "time_pct": self.time_pct,
            "status": status if record.ok else record.status,
            **record.responses,
            "power_by_source_W": record.power_by_source_W,
            "orbit_type": record.orbit_type,
            **self.in_service,
            "warnings": record.warnings if record.ok else [record.reason],
        }


@dataclass(frozen=True)
class AllPoints:
    """A run at each operating point, in the order of the case."""

    case: Case
    points: tuple[PointRun, ...]
    inputs: Usage

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of failed runs come first. One that holds at only some of the points names them."""
        failed = [f"At {point.name}: {point.record.reason}" for point in self.points if not point.record.ok]
        return (*failed, *at_points({point.name: point.record.warnings for point in self.points}))

    def as_dict(self) -> dict[str, Any]:
        """The fields of `bearinglab simulate --all-points --json`."""
        fields = {"points": [point.as_dict() for point in self.points], "warnings": self.warnings}
        inputs = {"seed": self.case.simulation.seed, "given": self.case.given()} | self.inputs.as_dict()
        return json_data(fields | inputs)


def listed_points(case: Case) -> dict[str, Any]:
    """The case's operating points by name, or an InputError if it has none."""
    points = case.study.operating_points
    if not points:
        raise InputError(
            "study.operating_points: the case lists none. Add a [[study.operating_points]] table for each "
            "condition, or leave out --all-points."
        )
    return dict(zip(point_names(points), points, strict=True))


def simulate_points(case: Case, runner: Runner | None = None) -> AllPoints:
    """Simulate one bearing at each of its operating points, with the clearances that its parts have there.

    Parameters
    ----------
    case : Case
        With at least one entry in `study.operating_points`. Running clearances hold at its own speeds and
        temperature.
    runner : Runner, optional
        Makes and stores the runs. By default the dynamic model runs on all cores, and nothing is stored.

    Returns
    -------
    AllPoints
        For each point its responses, its temperatures in degrees Celsius and its running clearances in mm.

    Raises
    ------
    ComputationError
        If no point could be simulated.
    """
    runner, named, listed = runner or Runner(), listed_points(case), case.study.operating_points
    cases = []
    for index, point in enumerate(listed):
        with naming(listed, index):
            cases.append(at_point(case, point))
    records, total = runner.records("Operating points", cases), sum(point.weight for point in listed)
    changes = [point.changes() for point in listed]
    if runner.simulator.name:
        inputs = usage_by_any_solver(case, changes)
    else:
        inputs = usage(case, "simulation", "points", changes=changes)
    runs = zip(named.items(), cases, records, strict=True)
    result = AllPoints(
        case,
        tuple(PointRun(name, 100 * p.weight / total, at, record) for (name, p), at, record in runs),
        inputs,
    )
    if not any(record.ok for record in records):
        raise ComputationError("\n".join(result.warnings), status=records[0].status)
    return result
