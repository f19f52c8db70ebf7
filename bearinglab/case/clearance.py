"""The [clearance] table, whose defaults and limits follow from the bearing and its cage."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator

from bearinglab.case.bearing import RollerBearing
from bearinglab.case.cage import Cage
from bearinglab.schema import Table, derived


class RadialClearance(Table):
    """What the [clearance] tables of roller and of ball bearings share."""

    radial_mm: float
    group: Literal["C2", "CN", "C3", "C4", "C5"] | None = derived(
        "ISO 5753-1 group of the unmounted bearing. With [mounting] it gives radial_mm, if that is left out",
        "CN if [mounting] is given or the state is unmounted, else none",
    )
    state: Literal["running", "unmounted"] = Field(
        "running",
        description="Whether the clearances are those at the case's own speeds and temperature, or those of a "
        "drawing: unmounted, at 20 C",
    )

    @field_validator("group", mode="before")
    @classmethod
    def _normal_is_cn(cls, value: Any) -> Any:
        return "CN" if str(value).casefold() in ("normal", "c0", "n") else value

    @property
    def from_group(self) -> bool:
        """Whether the running clearance follows from the group."""
        return self.group is not None and "radial_mm" not in self.model_fields_set

    @property
    def as_made(self) -> bool:
        """Whether the running radial clearance follows from the one as made, and from the mounting."""
        return self.from_group or self.state == "unmounted"

    def check(self, key: str, low: float, high: float, why: str) -> None:
        value = getattr(self, key)
        if low < value < high:
            return
        if key == "radial_mm" and self.from_group:
            raise ValueError(
                f"clearance.group: on this mounting, {self.group} runs with {value:.4g} mm, outside {low:.4g} to "
                f"{high:.4g}: {why}. Choose another group, or check [mounting]."
            )
        hint = abs(value) >= 1 and low < value / 1000 < high
        raise ValueError(
            f"clearance.{key}: {value:g} must be between {low:.4g} and {high:.4g}: {why}."
            + (f" It looks like micrometres: write {value / 1000:g}." if hint else "")
        )


class Clearance(RadialClearance):
    """The clearances, running unless `state` says otherwise. Each is a total, as a gauge measures it."""

    radial_mm: float = derived(
        "Outer raceway diameter - inner raceway diameter - 2 roller diameters. May be negative",
        "the middle of the group's running range; without a group 0.0005 pitch diameter",
    )
    guide_mm: float = derived(
        "Difference between the diameters of the guiding land and the cage", "0.0035 pitch diameter"
    )
    pocket_mm: float = derived(
        "Pocket width - roller diameter", "roller diameter / 30, and at most 0.4 of the gap between rollers"
    )
    end_mm: float = derived("Distance between the flanges - roller length", "0.003 roller length")

    def fitted_to(self, bearing: RollerBearing, cage: Cage, running_mm: float | None = None) -> Self:
        clearance = self.model_copy()
        pitch, roller = bearing.pitch_diameter_mm, bearing.roller_diameter_mm
        to_raceway = roller - abs(cage.land_diameter_mm - pitch)
        rings = min(pitch - roller - bearing.bore_mm, bearing.outer_diameter_mm - pitch - roller)
        most_radial = min(0.005 * pitch + 0.02 * roller + 0.05, 2 * rings)
        clearance.fill_in(
            radial_mm=min(0.0005 * pitch, most_radial / 2) if running_mm is None else running_mm,
            guide_mm=min(0.0035 * pitch, to_raceway / 2),
            pocket_mm=min(roller / 30, 0.4 * bearing.roller_gap_mm),
            end_mm=0.003 * bearing.roller_length_mm,
        )
        for key, low, high, why in (
            ("radial_mm", -0.01 * roller, most_radial, "a bearing of this size cannot run outside that"),
            ("guide_mm", 0.0, to_raceway, "the cage needs play, and the land must stand above the raceway"),
            ("pocket_mm", 0.0, bearing.roller_gap_mm, "the roller needs play, and the cage needs a bar"),
            (
                "end_mm",
                0.0,
                0.1 * bearing.roller_length_mm,
                "the roller needs play, and the flanges guide it",
            ),
        ):
            clearance.check(key, low, high, why)
        return clearance
