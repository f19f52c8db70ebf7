"""One entry of study.operating_points, for a roller bearing."""

from typing import Any, Self

from pydantic import Field, model_validator

from bearinglab.case.event import EventKey
from bearinglab.schema import Table, derived


class OperatingPoint(Table):
    """One way in which the bearing runs. A key that is left out keeps the case's value."""

    name: str = Field(default="", description="A label for reports")
    weight: float = Field(default=1.0, gt=0, le=1e12, description="Share of the running time, in any unit")
    inner_speed_rpm: float | None = derived("Speed of the inner ring", "the case's")
    outer_speed_rpm: float | None = derived("Speed of the outer ring", "the case's")
    radial_load_N: float | None = derived("Radial load", "the case's")
    axial_load_N: float | None = derived("Axial load", "the case's")
    misalignment_mrad: float | None = derived("Tilt of the inner ring", "the case's")
    temperature_C: float | None = derived("Temperature of the oil", "the case's")
    oil_fraction: float | None = derived("Share of the cavity filled with oil", "the case's")
    event: EventKey = derived("Speeds and loads against time, as in [operation]", "the case's")

    @model_validator(mode="after")
    def _nothing_twice(self) -> Self:
        for key in self.event.columns if self.event else ():
            if getattr(self, key, None) is not None:
                raise ValueError(
                    f"{key} is given, but this point's event has a column for it. Remove the key."
                )
        return self

    def changes(self) -> dict[str, Any]:
        """What this point changes in the case, by dotted key. An event brings the speeds and loads of its start."""
        given = {key: value for key, value in self if key not in ("name", "weight") and value is not None}
        if self.event:
            given |= self.event.conditions(self.inner_speed_rpm or 0.0, self.outer_speed_rpm or 0.0)
        of_oil = ("temperature_C", "oil_fraction")
        return {f"{'lubricant' if key in of_oil else 'operation'}.{key}": v for key, v in given.items()}
