"""What a search for a bearing's geometry returns."""

from dataclasses import asdict, dataclass
from typing import Any

from bearinglab._json import json_data
from bearinglab.case.ball_case import BallBearing, BallCase
from bearinglab.case.bearing import RollerBearing
from bearinglab.case.roller_case import Case
from bearinglab.optimize.geometry.problems import BallProblem, RollerProblem

# Dimensions and figures by name, such as "rollers", "roller_diameter_mm" and "dynamic_capacity_N".
Design = dict[str, Any]


@dataclass(frozen=True)
class Margin:
    """How far a design is inside one constraint, at the worst tolerance corner. None if it is off."""

    number: int | None
    name: str
    meaning: str
    margin: float | None
    unit: str
    binding: bool


@dataclass(frozen=True)
class Sensitivity:
    """What one dimension does: the change for 1 % more of it, and for its tolerance."""

    dimension: str
    capacity_pct: float
    film_pct: float
    tolerance_mm: float
    capacity_by_tolerance_pct: float
    film_by_tolerance_pct: float


@dataclass(frozen=True)
class LimitCost:
    """The greatest capacity under some of the limits for making the bearing, against that under none."""

    limits: tuple[str, ...]
    capacity_N: float
    unlimited_capacity_N: float
    cost_pct: float


@dataclass(frozen=True)
class AlgorithmScore:
    """How near one algorithm came to the greatest capacity. Figures are over its feasible runs."""

    algorithm: str
    evaluations: int  # in each run
    capacities_N: tuple[float | None, ...]  # for each seed; None where it found nothing feasible
    optimum_N: float
    best_N: float | None
    median_N: float | None
    worst_N: float | None
    std_N: float | None
    feasible_runs: int
    runs_near_optimum: int  # within 0.1 %
    cpu_per_run_s: float


@dataclass(frozen=True)
class GeometryResult:
    """The best designs for an envelope. Margins and sensitivities are those of `choice`."""

    problem: RollerProblem | BallProblem
    front: tuple[Design, ...]  # from the greatest capacity down; one design for one objective
    choice: Design
    by_count: tuple[Design, ...]  # the best found for each number of rolling elements
    constraints: tuple[Margin, ...]
    sensitivity: tuple[Sensitivity, ...]
    limit_costs: tuple[LimitCost, ...]
    warnings: tuple[str, ...]
    comparison: tuple[AlgorithmScore, ...] = ()  # empty unless it was asked for

    def as_dict(self) -> dict[str, Any]:
        """The JSON of `bearinglab geometry`, without `files`."""
        fields = {name: value for name, value in asdict(self).items() if name != "problem"}
        return json_data(
            fields
            | {
                "robust": self.problem.tolerances is not None,
                "search": self.problem.search.model_dump(),
                "assumed": self.problem.assumed(),
                "unused": list(self.problem.usage().unused),
            }
        )

    def case_tables(self, design: Design | None = None) -> dict[str, Any]:
        """The tables of a case file for `design`, by default the choice."""
        design, problem = design or self.choice, self.problem
        envelope, limits = problem.envelope, problem.limits
        bearing = {"type": envelope.type, "name": envelope.designation}
        bearing |= envelope.model_dump(include={"bore_mm", "outer_diameter_mm", "width_mm"})
        model = RollerBearing if isinstance(problem, RollerProblem) else BallBearing
        # A capacity in a case is a catalogue's, and would stand whatever became of the sizes.
        bearing |= {
            key: design[key] for key in model.model_fields if key in design and not key.endswith("_N")
        }
        tables = {
            "bearing": {key: value for key, value in bearing.items() if value != ""},
            "lubricant": problem.lubricant.model_dump(exclude_unset=True),
            "operation": problem.operation.model_dump(),
        }
        if isinstance(problem, RollerProblem) and limits.min_cage_bar_mm:
            tables["clearance"] = {"pocket_mm": limits.pocket_clearance_mm}
        return {name: table for name, table in tables.items() if table}

    def case(self, design: Design | None = None) -> Case | BallCase:
        """A design, by default the choice, as a case to rate or, with rollers, to simulate and study."""
        model = Case if isinstance(self.problem, RollerProblem) else BallCase
        return model.from_dict(self.case_tables(design))
