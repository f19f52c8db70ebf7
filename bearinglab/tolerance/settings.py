"""The settings of `bearinglab tolerance`: windows, limits, mounting, manufacture and checks."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field

from bearinglab.case.materials import is_moulded
from bearinglab.case.mounting import Mounting, as_pair, unquoted
from bearinglab.case.roller_case import Case
from bearinglab.schema import Table, derived, parse
from bearinglab.standards.grades import GRADES


def _as_window(value: Any) -> Any:
    if value is not None and not (
        isinstance(value, list | tuple) and len(value) == 2 and unquoted(value[0]) != unquoted(value[1])
    ):
        raise ValueError(f"write two different numbers, as [0.015, 0.025], not {value!r}.")
    return value and as_pair(value)


def _as_process_limit(value: Any) -> float | str:
    value = unquoted(value)
    grade = re.fullmatch(r"\s*IT\s*([1-9]\d?)\s*", value, re.IGNORECASE) if isinstance(value, str) else None
    if grade and int(grade[1]) in GRADES:
        return f"IT{grade[1]}"
    if isinstance(value, int | float) and 0 < value < 1:
        return value
    raise ValueError(f'write a tolerance between 0 and 1 mm, or a grade from "IT1" to "IT18", not {value!r}.')


Window = Annotated[tuple[float, float] | None, BeforeValidator(_as_window)]
ProcessLimit = Annotated[float | str, BeforeValidator(_as_process_limit)]

Around = Literal["optimum", "baseline", "alternative1", "alternative2"]

_FOUND = "as wide as the limits and the bounds allow"


class Windows(Table):
    """Ranges of the running clearances, as [least, most], in place of those that would be found."""

    around: Around | None = derived(
        "The design to tolerance", "the optimum, unless the study found that the baseline should be kept"
    )
    radial_mm: Window = derived("Window of the radial clearance", _FOUND)
    guide_mm: Window = derived("Window of the guide clearance", _FOUND)
    pocket_mm: Window = derived("Window of the pocket clearance", _FOUND)


class Process(Table):
    """What the factory can make. A process limit is the least tolerance that it holds: mm, or a grade like "IT5"."""

    outer_raceway_mm: ProcessLimit = Field("IT4", description="Process limit of the outer raceway's diameter")
    inner_raceway_mm: ProcessLimit = Field("IT4", description="Process limit of the inner raceway's diameter")
    roller_mm: ProcessLimit = Field("IT3", description="Process limit of the rollers' diameter")
    land_mm: ProcessLimit = Field("IT6", description="Process limit of the ring's land that guides the cage")
    cage_mm: ProcessLimit = Field("IT6", description="Process limit of the cage's guiding diameter")
    pocket_mm: ProcessLimit = Field(
        "IT7",
        description="Process limit of the pockets' width",
        json_schema_extra={"default_rule": "IT7; IT10 for a moulded cage"},
    )
    gauge_step_mm: float = Field(0.0005, ge=1e-5, le=0.1, description="Every limit is a multiple of this")
    cpk: float = Field(1.0, ge=0.1, le=10, description="Each part's limits lie at 3 Cpk standard deviations")
    sort: Literal["auto", "rollers", "rings", "none"] = Field(
        "auto", description="What is sorted into groups when the radial window is too tight; none never sorts"
    )
    most_groups: int = Field(15, ge=2, le=100, description="Most groups into which a part is sorted")
    finest_group_mm: ProcessLimit = Field(
        "IT2", description="The narrowest group that can be gauged; a grade is taken at each part's size"
    )
    target_yield_pct: float = Field(
        99.0, ge=10, lt=100, description="The drawing is the cheapest with this share of good bearings"
    )

    def fitted_to(self, case: Case) -> Self:
        """With the defaults that follow from the bearing."""
        process = self.model_copy()
        if is_moulded(case.cage.material):
            process.fill_in(pocket_mm="IT10")
        return process


class Check(Table):
    """How sure the windows are made, and how the yield is sampled."""

    confidence_pct: float = Field(
        95.0, ge=50, le=99.99, description="One-sided confidence with which a surface must meet its limit"
    )
    corners: bool = Field(True, description="Whether to simulate the corners of the windows")
    replicates: int = Field(3, ge=2, le=1000, description="Runs of each corner, each with its own seed")
    retries: int = Field(
        2, ge=0, le=10, description="Times that found windows are narrowed after a corner fails"
    )
    bearings: int = Field(
        30, ge=0, le=10_000, description="Whole bearings drawn from the drawing and simulated. 0 skips them"
    )
    samples: int = Field(200_000, ge=100, le=10**7, description="Bearings sampled for the yield")
    seed: int = Field(0, ge=0, lt=2**63, description="Seed of those samples")


class TolerancePlan(Table):
    """The contents of a settings file. Everything may be left out."""

    format_version: int = Field(1, ge=1, le=1, description="Version of the file's format")
    windows: Windows = Field(default_factory=Windows.model_construct)
    limits: dict[str, float] = Field(
        default_factory=dict,
        description="For each response, the worst value allowed. Default: the study's limit, or the baseline's value",
    )
    mounting: Mounting = Field(default_factory=Mounting.model_construct)
    process: Process = Field(default_factory=Process.model_construct)
    check: Check = Field(default_factory=Check.model_construct)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], source: str = "") -> Self:
        """Settings from nested tables, as TOML gives them. `source` names the file in errors."""
        return parse(cls, data, source)

    def settings(self, case: Case) -> dict[str, Any]:
        """The mounting, process and check of a bearing by dotted key, given or assumed."""
        tables = {
            "mounting": self.mounting.fitted_to(case),
            "process": self.process.fitted_to(case),
            "check": self.check,
        }
        return {
            f"{name}.{key}": value[0] if isinstance(value, tuple) and math.isclose(*value) else value
            for name, table in tables.items()
            for key, value in table
            if value is not None
        }

    def assumed(self, case: Case) -> dict[str, Any]:
        """The settings that were not given, with the values that they took."""
        given = {f"{name}.{key}" for name, table in self for key in getattr(table, "model_fields_set", ())}
        given |= {f"mounting.{key}" for key in self.mounting.over(case.mounting).model_fields_set}
        given |= {key.replace("_fit", "_interference_mm") for key in given}
        return {key: value for key, value in self.settings(case).items() if key not in given}
