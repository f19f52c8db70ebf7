"""What a rating holds."""

import math
from collections.abc import Sequence
from dataclasses import InitVar, asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from bearinglab._json import json_data
from bearinglab.bearing.conformity import ConformityFactors
from bearinglab.bearing.duty import LoadCase
from bearinglab.bearing.inputs import rating_inputs
from bearinglab.case.ball_case import BallCase
from bearinglab.case.roller_case import Case
from bearinglab.case.usage import Usage
from bearinglab.thermal.result import Balance

# Where a capacity comes from: the user's catalogue, internal sizes that were given, or ones that were guessed.
Origin = Literal["given", "computed", "guessed"]


@dataclass(frozen=True)
class Life:
    """A life at 90 % reliability and at the one asked for. None where it is unlimited."""

    l10_million_revolutions: float | None
    l10_h: float | None
    at_reliability_million_revolutions: float | None
    at_reliability_h: float | None


@dataclass(frozen=True)
class Raceway:
    """The most heavily loaded contact on one raceway. An unloaded contact has no film."""

    contact_stress_MPa: float
    film_um: float | None
    isothermal_film_um: float | None
    lambda_ratio: float | None


@dataclass(frozen=True)
class Frequencies:
    """In pure rolling. A defect is struck this often."""

    cage_Hz: float
    roller_spin_Hz: float
    outer_defect_Hz: float
    inner_defect_Hz: float
    roller_defect_Hz: float


@dataclass(frozen=True)
class DutyPoint:
    """One point of a duty cycle, with its share of the damage by the basic and by the modified life."""

    name: str
    time_pct: float
    speed_rpm: float  # of one ring against the other
    equivalent_load_N: float
    viscosity_ratio: float
    life_modification_factor: float
    damage_pct: float
    modified_damage_pct: float
    running_clearances_mm: dict[str, float] = field(default_factory=dict)  # at the middle of the tolerances
    permissible_axial_load_N: float | None = None
    minimum_load_by_maker_N: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Rating:
    """The rating of a case. In a ball bearing, "roller" stands for ball.

    With a duty cycle, the lives, the equivalent load, a_ISO, the running clearance and the interferences cover
    all of it. The other figures are those of `heaviest_point`.
    """

    dynamic_capacity_N: float
    static_capacity_N: float
    static_safety: float | None
    reliability_pct: float
    reliability_factor: float
    # "basic" and "modified"; for rollers "lamina"; for balls "reference", "lundberg_palmgren" and "zaretsky"
    life: dict[str, Life]
    roller_loads_N: tuple[float, ...]
    radial_displacement_um: float
    radial_stiffness_N_per_um: float
    cross_stiffness_N_per_um: float
    tilting_moment_Nm: float
    inner_raceway: Raceway
    outer_raceway: Raceway
    cage_speed_rpm: float
    frequencies: Frequencies
    conformity: ConformityFactors | None = None
    groove_capacity_N: float | None = (
        None  # of a ball bearing, by the papers' formula that `geometry` maximizes
    )
    warnings: tuple[str, ...] = ()
    capacity_origin: dict[str, Origin] = field(default_factory=dict)  # "dynamic" and "static"
    fatigue_limit_N: float | None = None
    equivalent_load_N: float | None = None
    minimum_load_N: float | None = None
    viscosity_ratio: float | None = None
    life_modification_factor: float | None = None
    estimates_W: dict[str, float] = field(default_factory=dict)  # "palmgren" and "skf"
    reference_speed_rpm: float | None = None
    running_clearance_mm: dict[str, float] = field(default_factory=dict)  # "min" and "max"
    life_at_clearance_h: dict[str, float | None] = field(default_factory=dict)  # ISO/TS 16281's, at those two
    duty: tuple[DutyPoint, ...] = ()
    heaviest_point: int | None = None  # an index into `duty`
    balances: tuple[Balance, ...] = ()  # with thermal.balance, one for each point
    permissible_axial_load_N: float | None = None  # of a roller bearing's flanges
    minimum_load_by_maker_N: dict[str, float] = field(default_factory=dict)  # "skf" and "schaeffler"
    # For "shaft" and "housing": the fit's "min" and "max", and what all points have "needed" and "allowed".
    interference_um: dict[str, dict[str, float | None]] = field(default_factory=dict)
    # Not fields, so that `asdict` and `==` see the figures alone.
    _case: InitVar[Case | BallCase | None] = None
    _points: InitVar[Sequence[LoadCase]] = ()

    def __post_init__(self, _case: Case | BallCase | None, _points: Sequence[LoadCase]) -> None:
        vars(self).update(_case=_case, _points=_points)

    @cached_property
    def inputs(self) -> Usage:
        """The given, assumed and unused inputs, by dotted key. Empty unless the rating comes from `rate`."""
        case = vars(self).get("_case")
        return rating_inputs(case, load_cases(self)) if case else Usage()

    def as_dict(self) -> dict[str, Any]:
        """The rating as `bearinglab rate --json` prints it.

        Returns
        -------
        dict
            Every field, and the inputs as `given`, `assumed` and `unused`. An undefined figure is None.
        """
        case = vars(self).get("_case")
        inputs = {
            "given": case.given() if case else {},
            "assumed": self.inputs.assumed,
            "unused": list(self.inputs.unused),
        }
        fields = asdict(replace(self, balances=()))
        del fields["balances"]
        for point, balance in zip(fields["duty"], self.balances, strict=False):
            point |= balance.as_dict()
        return json_data(fields | _over_all_points(self) | inputs)


def load_cases(rating: Rating) -> Sequence[LoadCase]:
    """The bearing at each point, as `rate` found it."""
    return vars(rating).get("_points", ())


def _over_all_points(rating: Rating) -> dict[str, Any]:
    """The heaviest point's balance, with the oil flow and the cold start of the worst point."""
    if not rating.balances:
        return {}
    flows = [balance.oil_flow_needed_l_min for balance in rating.balances]
    return rating.balances[rating.heaviest_point or 0].as_dict() | {
        "oil_flow_needed_l_min": None if None in flows else max(flow or 0.0 for flow in flows),
        "warm_up": min(
            (each.warm_up for each in rating.balances), key=lambda start: start["least_radial_mm"]
        ),
    }


def ratio(top: float, bottom: float) -> float | None:
    """None where the quotient is not finite."""
    return float(top / bottom) if bottom and math.isfinite(top / bottom) else None
