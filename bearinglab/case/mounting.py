"""The [mounting] table, of a case or of the settings of `tolerance`."""

from typing import Annotated, Any, Literal, Protocol, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator

from bearinglab.errors import InputError
from bearinglab.schema import Table, derived
from bearinglab.standards.fits import (
    bore_deviations_mm,
    deviations_mm,
    interference_mm,
    outside_deviations_mm,
)
from bearinglab.standards.interval import Interval

SeatMaterial = Literal["steel", "cast_iron", "aluminium", "brass"]
# Of a seat's diameter. More is taken for a slip of the unit.
MOST_INTERFERENCE = 0.01


def unquoted(value: Any) -> Any:
    """A number in quotes is a number, as it is for every other key."""
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        return value


def as_pair(value: Any) -> Any:
    ends = tuple(map(unquoted, value if isinstance(value, list | tuple) else (value, value)))
    if len(ends) != 2 or any(isinstance(end, bool) or not isinstance(end, int | float) for end in ends):
        raise ValueError(f"write a number or [least, most], with decimal points, not {value!r}.")
    if ends[0] > ends[1]:
        raise ValueError(f"write the smaller number first: [{ends[1]:g}, {ends[0]:g}].")
    return ends


def _within_300(ends: tuple[float, float]) -> tuple[float, float]:
    if max(map(abs, ends)) > 300:
        raise ValueError("must be between -300 and 300.")
    return ends


Scatter = Annotated[
    tuple[float, float], BeforeValidator(as_pair, json_schema_input_type=float | tuple[float, float])
]


class Mounted(Protocol):
    """A case of either kind of bearing."""

    bearing: Any
    operation: Any
    lubricant: Any
    mounting: "Mounting"


class Mounting(Table):
    """Seats and temperatures in service. An interference or a difference is one number, or [least, most]."""

    shaft_fit: str | None = derived(
        'ISO 286 class of the shaft, such as "k5". The bore has the normal tolerance of ISO 492', "none"
    )
    shaft_interference_mm: Scatter = derived(
        "Shaft diameter - bore at 20 C, after smoothing; negative for a loose fit",
        "from shaft_fit; without it 0.003 + 0.0003 bore if the inner ring turns, else 0",
    )
    shaft_bore_mm: float = Field(0.0, ge=0, description="Bore of a hollow shaft")
    shaft_material: SeatMaterial = Field("steel", description="Material of the shaft")
    housing_fit: str | None = derived('ISO 286 class of the housing\'s bore, such as "H7"', "none")
    housing_interference_mm: Scatter = derived(
        "Outside diameter - housing bore at 20 C, after smoothing; negative for a loose fit",
        "from housing_fit; without it 0.003 + 0.0002 outside diameter if the outer ring turns, else 0",
    )
    housing_diameter_mm: float = derived(
        "Outside diameter of the housing", "1.3 outside diameters of the bearing", gt=0, le=1e5
    )
    housing_material: SeatMaterial = Field("steel", description="Material of the housing")
    smoothing_um: float = Field(
        2.5,
        ge=0,
        le=100,
        description="What mounting flattens of a seat that is given as a class: 1 to 2.5 if ground, 5 to 7 if turned. "
        "It counts for the ring's grip and stress",
    )
    outer_temperature_C: float = derived(
        "Temperature of the outer ring and the housing",
        "the oil's temperature, or the heat balance's",
        ge=-273,
        le=600,
    )
    temperature_difference_C: Annotated[Scatter, AfterValidator(_within_300)] = Field(
        (5.0, 5.0),
        description="How much hotter the shaft, inner ring and rollers are; the cage is halfway",
        json_schema_extra={
            "default_rule": "from the thermal network in `rate`, `tolerance` and a heat balance; else 5"
        },
    )

    @field_validator("shaft_fit")
    @classmethod
    def _a_shaft_is_small(cls, value: str | None) -> str | None:
        return value and value.strip().lower()

    @field_validator("housing_fit")
    @classmethod
    def _a_hole_is_capital(cls, value: str | None) -> str | None:
        return value and value.strip().upper()

    def over(self, other: "Mounting") -> Self:
        """The keys that were given here, and for the rest those given in `other`. A seat's fit is one choice."""
        keys = set(other.model_fields_set)
        for seat in ("shaft", "housing"):
            if (fit := {f"{seat}_fit", f"{seat}_interference_mm"}) & self.model_fields_set:
                keys -= fit
        given = {key: getattr(other, key) for key in keys}
        return self.model_construct(**given | {key: getattr(self, key) for key in self.model_fields_set})

    def fitted_to(self, case: Mounted) -> Self:
        """With every default filled in. The case's own [mounting] supplies the keys that are left out."""
        mounting, bearing, operation = self.over(case.mounting), case.bearing, case.operation
        shaft = round(0.003 + 0.0003 * bearing.bore_mm, 3) if operation.inner_speed_rpm else 0.0
        housing = round(0.003 + 0.0002 * bearing.outer_diameter_mm, 3) if operation.outer_speed_rpm else 0.0
        mounting.fill_in(
            shaft_interference_mm=_interference("shaft", mounting.shaft_fit, bearing.bore_mm)
            or (shaft, shaft),
            housing_interference_mm=_interference("housing", mounting.housing_fit, bearing.outer_diameter_mm)
            or (housing, housing),
            housing_diameter_mm=round(1.3 * bearing.outer_diameter_mm, 3),
            outer_temperature_C=case.lubricant.temperature_C,
        )
        if mounting.shaft_bore_mm >= bearing.bore_mm:
            raise InputError(
                f"mounting.shaft_bore_mm: {mounting.shaft_bore_mm:g} must be below the bore, {bearing.bore_mm:g}."
            )
        if mounting.housing_diameter_mm <= bearing.outer_diameter_mm:
            raise InputError(
                f"mounting.housing_diameter_mm: {mounting.housing_diameter_mm:g} must exceed the bearing's "
                f"outside diameter, {bearing.outer_diameter_mm:g}."
            )
        for key, seat in (("shaft", bearing.bore_mm), ("housing", bearing.outer_diameter_mm)):
            most = max(map(abs, getattr(mounting, f"{key}_interference_mm")))
            if most > MOST_INTERFERENCE * seat and f"{key}_interference_mm" in mounting.model_fields_set:
                raise InputError(
                    f"mounting.{key}_interference_mm: {most:g} is more than 1 % of the seat's diameter. "
                    f"If it is in micrometres, write {most / 1000:g}."
                )
        return mounting


def class_interference_mm(seat: str, fit: str, size_mm: float) -> Interval:
    """As gauged, between a ring of normal tolerance and a "shaft" or a "housing" of this class."""
    if seat == "shaft":
        return interference_mm(deviations_mm(size_mm, fit), bore_deviations_mm(size_mm))
    return interference_mm(outside_deviations_mm(size_mm), deviations_mm(size_mm, fit))


def smoothing_mm(mounting: Mounting, seat: str, size_mm: float) -> float:
    """What the seat's interference has yet to lose. A class gives it as gauged, and a typed one is smoothed."""
    gauged = _interference(seat, getattr(mounting, f"{seat}_fit"), size_mm)
    return 1e-3 * mounting.smoothing_um if gauged == getattr(mounting, f"{seat}_interference_mm") else 0.0


def _interference(seat: str, fit: str | None, size_mm: float) -> tuple[float, float] | None:
    if fit is None:
        return None
    try:
        least, most = class_interference_mm(seat, fit, size_mm)
    except InputError as error:
        raise InputError(f"mounting.{seat}_fit: {error}") from None
    return least, most
