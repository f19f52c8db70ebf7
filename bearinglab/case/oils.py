"""The oils that are known by name, ASTM D341's viscosity against temperature, and estimates for other oils."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class OilData(NamedTuple):
    """The six numbers that describe an oil. They bear the names of their keys in [lubricant]."""

    viscosity_40C_cSt: float
    viscosity_100C_cSt: float
    density_40C_kg_m3: float
    density_100C_kg_m3: float
    pressure_viscosity_40C_per_GPa: float
    pressure_viscosity_100C_per_GPa: float


DEFAULT_OIL = "MIL-L-23699"
# Mineral oils of viscosity index near 95: the grade is the viscosity at 40 C.
_ISO_VG_AT_100C = {
    10: 2.6, 15: 3.4, 22: 4.3, 32: 5.3, 46: 6.7, 68: 8.6, 100: 11.1, 150: 14.6, 220: 18.8, 320: 24.0,
    460: 30.5, 680: 39.0,
}  # fmt: skip
MINERAL_OILS = {
    f"ISO VG {grade}": OilData(grade, hot, 865, 828, 20.0, 14.0) for grade, hot in _ISO_VG_AT_100C.items()
}
OILS = {
    "MIL-L-7808": OilData(12.2, 3.15, 952, 909, 11.8, 7.6),
    DEFAULT_OIL: OilData(26.7, 5.1, 957, 918, 14.2, 11.0),
} | MINERAL_OILS
# Viscosities at temperatures closer than this say too little about the slope between them.
_LEAST_SPAN_K = 10.0


def oil_named(name: str) -> OilData | None:
    """MIL-PRF is today's name of MIL-L, and a letter after the number is a revision."""

    def fold(text: str) -> str:
        plain = re.sub(r"[\s_-]|^iso", "", text.strip().casefold())
        return re.sub(r"^mil(?:l|prf)(\d+)[a-z]?$", r"mil\1", plain)

    return next((oil for known, oil in OILS.items() if fold(known) == fold(name)), None)


def viscosity_at(celsius: float, at_40C_cSt: float, at_100C_cSt: float) -> float:
    """In cSt. On ASTM D341's chart, it lies on the straight line through the other two."""
    cold, hot = _ordinate(at_40C_cSt), _ordinate(at_100C_cSt)
    return _viscosity(cold + _abscissa(celsius) * (hot - cold))


def viscosities_through(known: Sequence[tuple[float, float]], like: Sequence[OilData]) -> tuple[float, float]:
    """The viscosities at 40 and 100 C of an oil with these pairs of temperature in C and viscosity in cSt.

    Two pairs fix the line. With one, it has the slope that the oils `like` have at that viscosity.
    """
    (celsius, cSt), *others = known
    x, y = _abscissa(celsius), _ordinate(cSt)
    if apart := [pair for pair in others if abs(pair[0] - celsius) >= _LEAST_SPAN_K]:
        slope = (_ordinate(apart[0][1]) - y) / (_abscissa(apart[0][0]) - x)
    else:
        cold, hot = np.array([[_ordinate(viscosity) for viscosity in oil[:2]] for oil in like]).T
        slope = float(np.interp(y, cold + x * (hot - cold), hot - cold))
    return _viscosity(y - x * slope), _viscosity(y + (1 - x) * slope)


def _abscissa(celsius: float) -> float:
    """The log of absolute temperature, scaled to be 0 at 40 C and 1 at 100 C."""
    return math.log((celsius + 273.15) / 313.15) / math.log(373.15 / 313.15)


def _ordinate(cSt: float) -> float:
    """log log Z. The last term of Z matters below 2 cSt."""
    return math.log(math.log(cSt + 0.7 + math.exp(-1.47 - 1.84 * cSt - 0.51 * cSt**2)))


def _viscosity(ordinate: float) -> float:
    plain = math.exp(min(math.exp(ordinate), 30.0)) - 0.7
    return plain - math.exp(-0.7487 - 3.295 * plain + 0.6119 * plain**2 - 0.3193 * plain**3)
