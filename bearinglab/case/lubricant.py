"""The [lubricant] table, and an oil's properties at its temperature."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from bearinglab.case.oils import (
    DEFAULT_OIL,
    MINERAL_OILS,
    OILS,
    OilData,
    oil_named,
    viscosities_through,
    viscosity_at,
)
from bearinglab.errors import suggest
from bearinglab.schema import Table, derived

_VISCOSITIES = ("viscosity_40C_cSt", "viscosity_100C_cSt", "operating_viscosity_cSt")
_FROM_THE_NAME = "from the name, or estimated"
CURVE_KEYS = ("traction_b_s_m", "traction_c_s_m", "traction_d")
# Parker's estimate comes from fast bearings that held a few per cent of oil.
MOST_JET_OIL_FRACTION = 0.05


def parker_oil_fraction(flow_l_min: float, pitch_diameter_mm: float, speed_rpm: float) -> float:
    """Parker's (1984) share of a jet-fed bearing's cavity that holds oil. It grows without bound at low speed."""
    return 1e5 * (1e3 * flow_l_min) ** 0.37 / (max(speed_rpm, 1e-9) * pitch_diameter_mm**1.7)


class Lubricant(Table):
    """The oil and how much of it is in the bearing."""

    name: str = Field(
        DEFAULT_OIL,
        description="MIL-PRF-7808, MIL-PRF-23699 (or MIL-L-...), a mineral oil from ISO VG 10 to ISO VG 680, "
        "or any name if a viscosity is given. What is left out of such an oil is estimated as for a mineral oil",
        json_schema_extra={"default_rule": "MIL-L-23699; mineral oil if a viscosity is given"},
    )
    temperature_C: float = Field(70.0, ge=-55, le=250, description="Temperature of the oil in the bearing")
    oil_fraction: float = Field(
        0.01,
        ge=0,
        le=1,
        description="Share of the cavity filled with oil. It sets drag and churning, and feeds the contacts",
        json_schema_extra={
            "default_rule": "Parker's estimate, at most 0.05, if flow_l_min is given; else 0.01"
        },
    )
    flow_l_min: float | None = Field(
        None,
        gt=0,
        le=1e4,
        description="Oil flow through the bearing, for the oil fraction and the oil's warming",
    )
    viscosity_40C_cSt: float = derived("Kinematic viscosity at 40 C", _FROM_THE_NAME, ge=0.5, le=1e4)
    viscosity_100C_cSt: float = derived("Kinematic viscosity at 100 C", _FROM_THE_NAME, ge=0.5, le=1e3)
    operating_viscosity_cSt: float | None = Field(
        None,
        ge=0.5,
        le=1e5,
        description="Kinematic viscosity at temperature_C, in place of those two. Operating points and a heat "
        "balance carry it to their own temperatures",
    )
    density_15C_kg_m3: float | None = Field(
        None,
        ge=550,
        le=2400,
        description="Density at 15 C, as a data sheet gives it, in place of the next two",
    )
    density_40C_kg_m3: float = derived("Density at 40 C", _FROM_THE_NAME, ge=500, le=2500)
    density_100C_kg_m3: float = derived("Density at 100 C", _FROM_THE_NAME, ge=500, le=2500)
    pressure_viscosity_40C_per_GPa: float = derived(
        "Pressure-viscosity coefficient at 40 C", _FROM_THE_NAME, ge=1, le=100
    )
    pressure_viscosity_100C_per_GPa: float = derived(
        "Pressure-viscosity coefficient at 100 C", _FROM_THE_NAME, ge=1, le=100
    )
    conductivity_W_mK: float = Field(0.13, ge=0.01, le=1, description="Thermal conductivity")
    traction_law: Literal["pressure", "fixed"] = derived(
        "Whether the traction curve follows each contact's pressure and temperature, or is fixed by B, C and D",
        "pressure; fixed if B, C or D is given",
    )
    traction_b_s_m: float = Field(
        0.102,
        ge=0,
        le=10,
        description="B of the fixed curve, mu = (B s - D) exp(-C s) + D, with s the slip speed in m/s",
    )
    traction_c_s_m: float = Field(1.547, gt=0, le=100, description="C of the fixed curve")
    traction_d: float = Field(0.036, ge=0, le=0.5, description="D of the fixed curve: mu at high slip")
    traction_factor: float = Field(1.0, ge=0.01, le=10, description="Scales the traction curve")
    rolling_resistance_factor: float = Field(1.0, ge=0, le=10, description="Scales the rolling resistance")
    contamination_factor: float = Field(
        0.5, ge=0, le=1, description="eC of ISO 281: 1 for laboratory cleanliness, 0.5 for normal, 0 for dirt"
    )
    axial_load_factor: float = Field(
        12.0,
        ge=1,
        le=50,
        description="Schaeffler's kS, for the axial load that flanges bear: 7.5 to 10 for mist or thin oil, 10 to 15 "
        "for a sump, 12 to 18 for circulating oil, and 16 to 24 if that is cooled and thick",
    )

    @model_validator(mode="after")
    def _resolve(self) -> Self:
        named = self._named()
        like = [named] if named else list(MINERAL_OILS.values())
        self.fill_in(**{key: float(value) for key, value in like[0]._asdict().items()})
        if not named or self.operating_viscosity_cSt:
            self._estimate_viscosities(like)
        if not named or self.density_15C_kg_m3:
            self._estimate_densities(like[0])
        self._check_viscosities()
        self.fill_in(traction_law="pressure" if self.model_fields_set.isdisjoint(CURVE_KEYS) else "fixed")
        return self

    def _named(self) -> OilData | None:
        """The known oil that supplies what is left out. None if its viscosities make it another."""
        given = {key: value for key in _VISCOSITIES if (value := self.if_given(key))}
        # The default oil's own viscosities may be copied from the assumed inputs, and then change nothing.
        if not given.items() <= OILS[DEFAULT_OIL]._asdict().items():
            self.fill_in(name="mineral oil")
        named = oil_named(self.name)
        if not named and not given:
            raise ValueError(
                f"lubricant.name: no oil is known as '{self.name}'. {suggest(self.name, OILS)} For another oil, "
                "also give viscosity_40C_cSt and viscosity_100C_cSt, or operating_viscosity_cSt."
            )
        return named

    def _estimate_viscosities(self, like: list[OilData]) -> None:
        at = dict(zip(_VISCOSITIES, (40.0, 100.0, self.temperature_C), strict=True))
        given = [key for key in _VISCOSITIES if self.if_given(key)]
        cold, hot = viscosities_through([(at[key], getattr(self, key)) for key in given], like)
        self.fill_in(viscosity_40C_cSt=cold, viscosity_100C_cSt=hot)
        if given[:2] != list(_VISCOSITIES[:2]) and not (0.5 <= hot < cold <= 1e4 and hot <= 1e3):
            raise ValueError(
                f"lubricant.{given[-1]}: an oil with {getattr(self, given[-1]):g} cSt at {at[given[-1]]:g} C would "
                f"have {cold:.3g} cSt at 40 C and {hot:.3g} at 100 C. Check the viscosities and the temperature."
            )

    def _estimate_densities(self, like: OilData) -> None:
        """From the first that is given, with the other oil's expansion."""
        ratio = like.density_100C_kg_m3 / like.density_40C_kg_m3
        for celsius in (40, 15, 100):
            if density := self.if_given(f"density_{celsius}C_kg_m3"):
                at_40 = density * ratio ** ((40 - celsius) / 60)
                self.fill_in(density_40C_kg_m3=at_40, density_100C_kg_m3=at_40 * ratio)
                return

    def _check_viscosities(self) -> None:
        if self.viscosity_100C_cSt >= self.viscosity_40C_cSt:
            raise ValueError(
                f"lubricant.viscosity_100C_cSt: {self.viscosity_100C_cSt:g} must be below the "
                f"viscosity at 40 C, {self.viscosity_40C_cSt:g} cSt."
            )
        given = self.operating_viscosity_cSt
        if given and not math.isclose(given, found := 1e6 * self.kinematic_viscosity, rel_tol=0.02):
            raise ValueError(
                f"lubricant.operating_viscosity_cSt: {given:g} contradicts the other viscosities, which give "
                f"{found:.3g} cSt at {self.temperature_C:g} C. Remove one of them, or check temperature_C."
            )

    def fed_to(self, pitch_diameter_mm: float, speed_rpm: float) -> Self:
        """With the oil fraction that Parker (1984) estimates for a jet, if the flow is known."""
        if self.flow_l_min is None:
            return self
        oil = self.model_copy()
        share = parker_oil_fraction(self.flow_l_min, pitch_diameter_mm, speed_rpm)
        oil.fill_in(oil_fraction=min(share, MOST_JET_OIL_FRACTION))
        return oil

    @property
    def fixed_traction(self) -> bool:
        """Whether the traction curve is the same at every pressure and temperature."""
        return self.traction_law == "fixed"

    @property
    def guessed(self) -> bool:
        """Whether the case says nothing of which oil it is: neither a name nor a viscosity."""
        return not any(self.if_given(key) for key in ("name", *_VISCOSITIES))

    def as_data_sheet(self) -> dict[str, float | None]:
        """The changes, by dotted key, that let it stay the same oil when its temperature is changed."""
        if self.operating_viscosity_cSt is None:
            return {}
        values = (self.viscosity_40C_cSt, self.viscosity_100C_cSt, None)
        return {f"lubricant.{key}": value for key, value in zip(_VISCOSITIES, values, strict=True)}

    def _kinematic_viscosity(self, celsius: float) -> float:
        return viscosity_at(celsius, self.viscosity_40C_cSt, self.viscosity_100C_cSt) * 1e-6

    def _between(self, at_40: float, at_100: float) -> float:
        return at_40 * (at_100 / at_40) ** ((self.temperature_C - 40) / 60)

    @property
    def kinematic_viscosity(self) -> float:
        """In m^2/s."""
        return self._kinematic_viscosity(self.temperature_C)

    @property
    def density(self) -> float:
        """In kg/m^3."""
        return self._between(self.density_40C_kg_m3, self.density_100C_kg_m3)

    @property
    def viscosity(self) -> float:
        """Dynamic viscosity in Pa s."""
        return self.kinematic_viscosity * self.density

    @property
    def pressure_viscosity(self) -> float:
        """In 1/Pa."""
        return 1e-9 * self._between(self.pressure_viscosity_40C_per_GPa, self.pressure_viscosity_100C_per_GPa)

    @property
    def temperature_viscosity(self) -> float:
        """The slope of -ln(viscosity) against temperature, in 1/K."""
        colder, hotter = (self._kinematic_viscosity(self.temperature_C + step) for step in (-0.5, 0.5))
        return math.log(colder / hotter)
