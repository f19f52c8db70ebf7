"""The keys of [bearing] that a catalogue prints, for either kind of bearing."""

from typing import Any

from pydantic import Field, field_validator

from bearinglab.case.internals import Catalogue
from bearinglab.schema import Table, derived


class CatalogueEntry(Table):
    """Boundary sizes and load ratings."""

    type: str
    name: str = Field("", description="A label for reports")
    bore_mm: float = Field(ge=1, le=1e4, description="Bore diameter")
    outer_diameter_mm: float = Field(ge=1, le=2e4, description="Outside diameter")
    width_mm: float = Field(ge=0.5, le=5e3, description="Width of the rings")
    dynamic_capacity_N: float | None = derived(
        "The catalogue's basic dynamic load rating C", "ISO 281's, from the internal sizes", gt=0, le=1e10
    )
    static_capacity_N: float | None = derived(
        "The catalogue's basic static load rating C0", "ISO 76's, from the internal sizes", gt=0, le=1e10
    )
    fatigue_limit_N: float | None = derived(
        "The catalogue's fatigue limit Cu or Pu", "ISO 281's estimate from C0", gt=0, le=1e10
    )
    reference_speed_rpm: float | None = derived(
        "The catalogue's thermal reference speed", "ISO 15312's, from the sizes and C0", ge=10, le=1e6
    )

    @field_validator("series", mode="before", check_fields=False)
    @classmethod
    def _series_by_number(cls, value: Any) -> Any:
        """22, "22" and "NU22" are one series."""
        return str(value).upper().lstrip("NUJP 0") if isinstance(value, str | int) else value

    def check_entry(self) -> None:
        if self.outer_diameter_mm <= self.bore_mm:
            raise ValueError(
                f"bearing.outer_diameter_mm: {self.outer_diameter_mm:g} must exceed bore_mm, {self.bore_mm:g}."
            )
        # Real ratings are 3 to 70 N for each mm^2 of bore plus outside diameter, times width.
        area = (self.bore_mm + self.outer_diameter_mm) * self.width_mm
        for key, least in (
            ("dynamic_capacity_N", 0.3),
            ("static_capacity_N", 0.3),
            ("fatigue_limit_N", 0.02),
        ):
            value = getattr(self, key)
            if value is not None and not least * area < value < 200 * area:
                in_kN = least * area < 1000 * value < 200 * area
                raise ValueError(
                    f"bearing.{key}: no bearing of this size has {value:g} N. "
                    + (f"It looks like kilonewtons: write {1000 * value:g}." if in_kN else "Check the unit.")
                )

    def catalogue(self, pitch_mm: float) -> Catalogue:
        """What a guess of the rolling elements starts from."""
        room = min(pitch_mm - self.bore_mm, self.outer_diameter_mm - pitch_mm)
        section = self.outer_diameter_mm - self.bore_mm
        return Catalogue(
            section, self.width_mm, pitch_mm, room, self.dynamic_capacity_N, self.static_capacity_N
        )
