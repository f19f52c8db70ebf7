"""The [study] table of a case file."""

import math
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field, StrictFloat, ValidationInfo, field_validator, model_validator

from bearinglab.case.operating_point import OperatingPoint
from bearinglab.schema import Table, derived

MOST_FACTORS = 8


class StudyPlan(Table):
    """Which inputs a study varies, and which responses it improves."""

    factors: dict[str, tuple[StrictFloat, StrictFloat]] = derived(
        f"For each numeric key to vary, its -1 and +1 levels. Up to {MOST_FACTORS} keys",
        "the three clearances, each 25 % either side of the case's value",
    )
    minimize: tuple[str, ...] = derived(
        "Responses to lower",
        "impact_force_N, whirl_deviation_ratio and power_loss_W, unless maximize is given",
    )
    maximize: tuple[str, ...] = Field((), description="Responses to raise, such as lamina_life_h")
    design: Literal["rotatable", "face-centred", "inscribed"] = Field(
        "rotatable",
        description="Kind of central composite design. Only the rotatable one reaches past the two levels",
    )
    replicates: int = Field(3, ge=1, le=1000, description="Runs of each design point, each with its own seed")
    confirmations: int = Field(
        8,
        ge=8,
        le=1000,
        description="Bearings as made that are simulated on new seeds, of the baseline and of each finalist",
    )
    most_confirmations: int = derived(
        "Confirming bearings are added up to this number while a confidence interval is wide",
        "24; confirmations if that is given",
        ge=8,
        le=3000,
    )
    refinement_runs: int = derived(
        "Budget of runs, at each operating point, for the map and the regions. 0 keeps to the first design",
        "enough for the map and eight regions",
        ge=0,
        le=100_000,
    )
    bounds: dict[str, tuple[StrictFloat, StrictFloat]] = derived(
        "For each factor, the least and most that it may be. A clearance is chosen with room for its scatter",
        "for a clearance, what can be made and stays open in service; for another key, the first design's range",
    )
    hold_levels: bool = Field(False, description="Keep each factor without bounds between its first levels")
    slip_limit_pct: float = Field(
        2.0, gt=0, le=100, description="A design with more cage slip skids, and is not chosen. 100 allows any"
    )
    life_loss_pct: float = Field(
        10.0, ge=0, le=100, description="Most of the baseline's rating life that may be lost. 100 allows any"
    )
    life_weight: float = derived(
        "Points of a design's score that each per cent of lost rating life costs. 0 makes life only a limit",
        "1; 0 if life_loss_pct is 100",
        ge=0,
        le=1000,
    )
    at_most: dict[str, StrictFloat] = Field(
        default_factory=dict, description="For any response, the most that it may be at any operating point"
    )
    at_least: dict[str, StrictFloat] = Field(
        default_factory=dict, description="For any response, the least that it may be at any operating point"
    )
    uncertain: dict[str, tuple[StrictFloat, StrictFloat]] = derived(
        "For each numeric key that is a guess, the least and most that it may be. {} turns the check off",
        "also oil supply, traction, friction, damping, cage mass and unbalance, where the case leaves them out",
    )
    uncertain_samples: int = derived(
        "Sets of the uncertain inputs at which baseline and optimum are compared",
        "three for each input, and at least 24",
        ge=8,
        le=1000,
    )
    operating_points: tuple[OperatingPoint, ...] = Field(
        (), max_length=50, description="Conditions to optimize over. With none, the case's own"
    )
    combine: Literal["mean", "worst"] = Field(
        "mean", description="Optimize the weighted mean over the operating points, or the worst of them"
    )
    compare: dict[str, tuple[StrictFloat, ...]] = derived(
        "For each numeric key, the values at which to compare baseline and optimum. {} turns that off",
        "four speeds up to 1.25 times the case's, and three loads around the case's",
    )

    @field_validator("compare", mode="before")
    @classmethod
    def _join_keys(cls, value: Any) -> Any:
        """TOML reads a dotted key without quotes as a table in a table."""
        if not isinstance(value, Mapping):
            return value
        joined: dict[str, Any] = {}
        for name, item in value.items():
            nested = isinstance(item, Mapping)
            joined |= {f"{name}.{key}": inner for key, inner in item.items()} if nested else {name: item}
        for key, item in joined.items():
            if not isinstance(item, list | tuple) or not item:
                raise ValueError(
                    f"'{key}' needs a list of numbers in brackets, such as [0.1, 0.2], not {item!r}."
                )
        return joined

    @field_validator("factors", "bounds", "uncertain", mode="before")
    @classmethod
    def _two_ends(cls, value: Any, info: ValidationInfo) -> Any:
        value = cls._join_keys(value)
        two = "two levels, [low, high]" if info.field_name == "factors" else "two ends, [least, most]"
        for key, levels in value.items() if isinstance(value, Mapping) else ():
            if len(levels) != 2:
                raise ValueError(f"'{key}' needs {two}, with decimal points, not {len(levels)}: {levels}.")
        return value

    @field_validator("minimize", "maximize", mode="before")
    @classmethod
    def _one_name_is_a_list(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value

    @model_validator(mode="after")
    def _resolve(self) -> Self:
        usual = ("impact_force_N", "whirl_deviation_ratio", "power_loss_W")
        self.fill_in(minimize=() if self.maximize else usual, factors={}, compare={}, bounds={}, uncertain={})
        self.fill_in(most_confirmations=self.if_given("confirmations") or 3 * self.confirmations)
        self.fill_in(life_weight=1.0 if self.life_loss_pct < 100 else 0.0)
        if self.most_confirmations < self.confirmations:
            raise ValueError(
                f"study.most_confirmations: must be at least study.confirmations, {self.confirmations}."
            )
        names = self.minimize + self.maximize
        if not names:
            raise ValueError(f"study.minimize: name at least one response, such as '{usual[0]}'.")
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(
                f"study.minimize: '{twice[0]}' is named twice in minimize and maximize. Keep one."
            )
        if len(self.factors) > MOST_FACTORS:
            raise ValueError(f"study.factors: at most {MOST_FACTORS} keys can vary, not {len(self.factors)}.")
        for table in ("factors", "bounds", "uncertain"):
            for key, (low, high) in getattr(self, table).items():
                # An uncertain input with equal ends is a known one.
                if low > high or (low == high and table != "uncertain"):
                    raise ValueError(
                        f"study.{table}: '{key}' must rise from low to high, not [{low:g}, {high:g}]."
                    )
        for name, least in self.at_least.items():
            if least >= self.at_most.get(name, math.inf):
                raise ValueError(
                    f"study.at_least: {name} cannot be at least {least:g} and at most {self.at_most[name]:g}."
                )
        return self
