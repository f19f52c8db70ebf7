"""The [thermal] table: how the bearing is cooled."""

import math
from typing import Any, Self

from pydantic import Field

from bearinglab.case.lubricant import Lubricant
from bearinglab.schema import Table, derived

ROOM_C = 20.0
# ISO 15312's 0.016 W/mm^2 at 50 K, in W/(mm^2 K). It falls on seats larger than this area, in mm^2.
_TO_AMBIENT, _LARGE_SEATS = 0.016 / 50, 50_000
# Through the ring's wall and an oiled fit, to a seat of known temperature.
_THROUGH_A_FIT = 5e-3


class Thermal(Table):
    """Where the heat goes: into the oil's flow, the shaft and the housing."""

    balance: bool = Field(False, description="Solve losses, temperatures, viscosity and clearances together")
    ambient_C: float = derived(
        "Temperature of the surroundings, and of the whole machine before a cold start",
        "20, or the oil's temperature if that is lower",
        ge=-55,
        le=250,
    )
    oil_inlet_C: float = derived(
        "Temperature at which lubricant.flow_l_min enters", "lubricant.temperature_C", ge=-55, le=250
    )
    inner_ring_oil_share: float = Field(
        0.0,
        ge=0,
        le=1,
        description="Share of the flow that is fed through the inner ring, and cools it first",
    )
    housing_C: float | None = derived(
        "Temperature of the housing, if it is known", "none: the heat goes on to ambient_C", ge=-55, le=400
    )
    shaft_C: float | None = derived(
        "Temperature of the shaft, if it is known", "none: the heat goes on to ambient_C", ge=-55, le=400
    )
    housing_W_K: float = derived(
        "Conductance from the outer ring to housing_C, or else to ambient_C",
        "on the seat's area, 5,000 W/(m² K) to housing_C, or ISO 15312's 320 to ambient_C",
        ge=0,
        le=1e12,
    )
    shaft_W_K: float = derived(
        "Conductance from the inner ring to shaft_C, or else to ambient_C",
        "on the seat's area, 5,000 W/(m² K) to shaft_C, or ISO 15312's 320 to ambient_C",
        ge=0,
        le=1e12,
    )
    outlet_limit_C: float | None = derived(
        "Highest allowed temperature of the oil as it leaves. The balance finds the flow that holds it",
        "none",
        ge=-55,
        le=240,
    )
    warm_up_s: float = Field(
        300.0,
        ge=0,
        le=1e6,
        description="Time constant in which the oil supply, housing_C and shaft_C warm up after a cold start",
    )

    def fitted_to(self, bearing: Any, oil: Lubricant) -> Self:
        thermal = self.model_copy()
        bore, outside = (
            math.pi * size * bearing.width_mm for size in (bearing.bore_mm, bearing.outer_diameter_mm)
        )
        to_ambient = _TO_AMBIENT * max((bore + outside) / _LARGE_SEATS, 1) ** -0.34
        thermal.fill_in(
            ambient_C=min(ROOM_C, oil.temperature_C),
            oil_inlet_C=oil.temperature_C,
            shaft_W_K=bore * (to_ambient if self.shaft_C is None else _THROUGH_A_FIT),
            housing_W_K=outside * (to_ambient if self.housing_C is None else _THROUGH_A_FIT),
        )
        if thermal.balance and oil.flow_l_min is None and thermal.shaft_W_K + thermal.housing_W_K < 1e-6:
            raise ValueError(
                "thermal.housing_W_K: with no conductance and no oil flow, the heat has no way out. "
                "Raise it or thermal.shaft_W_K, or give lubricant.flow_l_min."
            )
        return thermal
