"""The [lubricant] table, and an oil's properties at its temperature."""

import math
import re
from typing import Literal, Self

from pydantic import Field, model_validator

from bearinglab.errors import suggest
from bearinglab.schema import Table, derived

_SIX_NUMBERS = (
    "viscosity_40C_cSt",
    "viscosity_100C_cSt",
    "density_40C_kg_m3",
    "density_100C_kg_m3",
    "pressure_viscosity_40C_per_GPa",
    "pressure_viscosity_100C_per_GPa",
)
# Mineral oils of viscosity index near 95: the grade is the viscosity at 40 C.
_ISO_VG_AT_100C = {
    10: 2.6, 15: 3.4, 22: 4.3, 32: 5.3, 46: 6.7, 68: 8.6, 100: 11.1, 150: 14.6, 220: 18.8, 320: 24.0,
    460: 30.5, 680: 39.0,
}  # fmt: skip
OILS: dict[str, tuple[float, ...]] = {
    "MIL-L-7808": (12.2, 3.15, 952, 909, 11.8, 7.6),
    "MIL-L-23699": (26.7, 5.1, 957, 918, 14.2, 11.0),
} | {f"ISO VG {grade}": (grade, hot, 865, 828, 20.0, 14.0) for grade, hot in _ISO_VG_AT_100C.items()}


CURVE_KEYS = ("traction_b_s_m", "traction_c_s_m", "traction_d")
# Parker's estimate comes from fast bearings that held a few per cent of oil.
MOST_JET_OIL_FRACTION = 0.05


def parker_oil_fraction(flow_l_min: float, pitch_diameter_mm: float, speed_rpm: float) -> float:
    """Parker's (1984) share of a jet-fed bearing's cavity that holds oil. It grows without bound at low speed."""
    return 1e5 * (1e3 * flow_l_min) ** 0.37 / (max(speed_rpm, 1e-9) * pitch_diameter_mm**1.7)


def _fold(name: str) -> str:
    """MIL-PRF is today's name of MIL-L, and a letter after the number is a revision."""
    plain = re.sub(r"[\s_-]|^iso", "", name.strip().casefold())
    return re.sub(r"^mil(?:l|prf)(\d+)[a-z]?$", r"mil\1", plain)


def _walther(cSt: float) -> float:
    """ASTM D341's Z, whose last term matters below 2 cSt."""
    return cSt + 0.7 + math.exp(-1.47 - 1.84 * cSt - 0.51 * cSt**2)


class Lubricant(Table):
    """The oil and how much of it is in the bearing."""

    name: str = Field(
        "MIL-L-23699",
        description="MIL-PRF-7808, MIL-PRF-23699 (or MIL-L-...), a mineral oil from ISO VG 10 to ISO VG 680, "
        "or any name if the six properties below are given",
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
    viscosity_40C_cSt: float = derived("Kinematic viscosity at 40 C", "from the name", ge=0.5, le=1e4)
    viscosity_100C_cSt: float = derived("Kinematic viscosity at 100 C", "from the name", ge=0.5, le=1e3)
    density_40C_kg_m3: float = derived("Density at 40 C", "from the name", ge=500, le=2500)
    density_100C_kg_m3: float = derived("Density at 100 C", "from the name", ge=500, le=2500)
    pressure_viscosity_40C_per_GPa: float = derived(
        "Pressure-viscosity coefficient at 40 C", "from the name", ge=1, le=100
    )
    pressure_viscosity_100C_per_GPa: float = derived(
        "Pressure-viscosity coefficient at 100 C", "from the name", ge=1, le=100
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

    @model_validator(mode="after")
    def _resolve(self) -> Self:
        preset = next((values for name, values in OILS.items() if _fold(name) == _fold(self.name)), None)
        missing = [key for key in _SIX_NUMBERS if key not in self.model_fields_set]
        if preset:
            self.fill_in(**dict(zip(_SIX_NUMBERS, map(float, preset), strict=True)))
        elif missing:
            raise ValueError(
                f"lubricant.name: no oil is known as '{self.name}'. {suggest(self.name, OILS)} "
                f"For another oil, also give {', '.join(missing)}."
            )
        if self.viscosity_100C_cSt >= self.viscosity_40C_cSt:
            raise ValueError(
                f"lubricant.viscosity_100C_cSt: {self.viscosity_100C_cSt:g} must be below the "
                f"viscosity at 40 C, {self.viscosity_40C_cSt:g} cSt."
            )
        self.fill_in(traction_law="pressure" if self.model_fields_set.isdisjoint(CURVE_KEYS) else "fixed")
        return self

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

    def _kinematic_viscosity(self, celsius: float) -> float:
        """ASTM D341: log log Z is linear in the log of absolute temperature."""
        cold, hot = (
            math.log(math.log(_walther(v))) for v in (self.viscosity_40C_cSt, self.viscosity_100C_cSt)
        )
        share = math.log((celsius + 273.15) / 313.15) / math.log(373.15 / 313.15)
        plain = math.exp(min(math.exp(cold + share * (hot - cold)), 30.0)) - 0.7
        return (plain - math.exp(-0.7487 - 3.295 * plain + 0.6119 * plain**2 - 0.3193 * plain**3)) * 1e-6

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
