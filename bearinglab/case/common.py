"""What the cases of roller and of ball bearings share."""

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, ClassVar, Self

from pydantic import Field

from bearinglab.case.mounting import Mounting
from bearinglab.case.seats import Seats, group_range_mm
from bearinglab.case.thermal import Thermal
from bearinglab.errors import InputError, suggest
from bearinglab.schema import Table, parse, with_keys
from bearinglab.standards.interval import Interval


class BearingCase(Table):
    """The contents of a case file, with every default filled in."""

    MODEL_TABLES: ClassVar[tuple[str, ...]]

    format_version: int = Field(1, ge=1, le=1, description="Version of the case file's format")

    if TYPE_CHECKING:  # Each kind declares its own, in the order of its file.
        bearing: Any
        clearance: Any
        lubricant: Any
        operation: Any
        study: Any
        mounting: Mounting
        thermal: Thermal

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], source: str = "") -> Self:
        """A case from nested tables, as TOML gives them. `source` names the file in errors."""
        return parse(cls, data, source)

    @classmethod
    def as_run(cls, given: Mapping[str, Any], inputs: Mapping[str, Any]) -> Self:
        """A stored case, from its `given()` and `inputs()`. A default that has changed since keeps its old value."""

        def holding(values: Mapping[str, Any]) -> Self | None:
            with suppress(InputError):
                case = cls.from_dict(with_keys(given, values))
                now = case.inputs()
                if all(now.get(key, value) == value for key, value in inputs.items()):
                    return case
            return None

        if case := holding({}):
            return case
        # One default follows from another, so start from them all and free each one that comes out the same.
        held = {key: value for key, value in inputs.items() if value is not None}
        for key in list(held):
            if holding(fewer := {other: value for other, value in held.items() if other != key}):
                held = fewer
        return cls.from_dict(with_keys(given, held))

    def given(self) -> dict[str, Any]:
        """The nested tables as they were given, without defaults: the inverse of `from_dict`."""
        return self.model_dump(mode="json", exclude_unset=True)

    def with_values(self, changes: Mapping[str, Any]) -> Self:
        """A checked copy with keys such as "clearance.radial_mm" changed, and defaults derived anew."""
        return self.from_dict(with_keys(self.given(), changes))

    def inputs(self) -> dict[str, Any]:
        """Every input of the model by dotted key, given or assumed. A range is [least, most]."""
        inputs = {f"{name}.{key}": value for name in self._tables() for key, value in getattr(self, name)}
        ranges = {k: v for k, v in inputs.items() if k.startswith("mounting.") and isinstance(v, tuple)}
        return inputs | {key: low if low == high else [low, high] for key, (low, high) in ranges.items()}

    def assumed(self) -> dict[str, Any]:
        """The inputs that were not given, with the values that they took. `usage` narrows them to one purpose."""
        given = {f"{name}.{key}" for name in self._tables() for key in getattr(self, name).model_fields_set}
        # A run that is not told its length finds it.
        given |= {"bearing.name", "bearing.type", "simulation.settle_revolutions", "simulation.revolutions"}
        return {key: value for key, value in self.inputs().items() if key not in given and value is not None}

    def value(self, key: str) -> Any:
        """The value of one input, by dotted key."""
        inputs = self.inputs()
        if key not in inputs and key.removeprefix("mounting.") in Mounting.model_fields:
            raise InputError(f"{key}: plays no part in a case without clearance.group. Give the group.")
        if key not in inputs:
            raise InputError(f"{key}: unknown key. {suggest(key, inputs)}")
        return inputs[key]

    def made_clearance_mm(self) -> Interval:
        """The least and most radial clearance of a case that fixes it as made."""
        if self.clearance.from_group:
            return group_range_mm(self, self.clearance.group)
        return Interval(self.clearance.radial_mm, self.clearance.radial_mm)

    def running_clearance_mm(self) -> Interval:
        """The least and most radial clearance in service. They differ only if it follows from the one as made."""
        if not self.clearance.as_made:
            return Interval(self.clearance.radial_mm, self.clearance.radial_mm)
        return Seats(self, self.mounting).running_mm(self.made_clearance_mm())

    def _tables(self) -> tuple[str, ...]:
        clearance = self.clearance
        mounted = clearance.group or clearance.state == "unmounted" or self.mounting.model_fields_set
        # Beside a radial clearance that is left out, a key of [mounting] would choose a group.
        if "radial_mm" in clearance.model_fields_set:
            mounted = mounted or self.thermal.balance or self.study.operating_points
        return (*self.MODEL_TABLES, "mounting") if mounted else self.MODEL_TABLES

    def _mount(self) -> float | None:
        """Fill in the cooling, the mounting and the group. Returns the radial clearance, if the group gives it."""
        clearance = self.clearance.model_copy()
        unmounted = clearance.state == "unmounted"
        if (self.mounting.model_fields_set or unmounted) and "radial_mm" not in clearance.model_fields_set:
            clearance.fill_in(group="CN")
        self.__dict__.update(
            clearance=clearance, thermal=self.thermal.fitted_to(self.bearing, self.lubricant)
        )
        if "mounting" in self._tables():
            self.__dict__.update(mounting=self.mounting.fitted_to(self))
        if not clearance.from_group:
            return None
        return round((self.made_clearance_mm() if unmounted else self.running_clearance_mm()).middle, 6)
