"""The [operation] table: speeds and load."""

import math
from typing import Self

from pydantic import Field

from bearinglab.case.bearing import RollerBearing
from bearinglab.case.event import EventKey, seconds
from bearinglab.case.materials import STEEL
from bearinglab.schema import Table, derived


class Operation(Table):
    """Speeds and load. The load acts on the inner ring, and only an event changes its direction."""

    inner_speed_rpm: float = derived(
        "Speed of the inner ring", "300,000 / pitch diameter in mm", ge=-1e6, le=1e6
    )
    outer_speed_rpm: float = Field(
        0.0, ge=-1e6, le=1e6, description="Speed of the outer ring; the opposite sign counter-rotates"
    )
    radial_load_N: float = derived(
        "Radial load", "2 N for each mm^2 of rollers x diameter x effective length", ge=0, le=1e9
    )
    axial_load_N: float = Field(
        0.0,
        ge=-1e9,
        le=1e9,
        description="Axial load. It needs a bearing.design of NJ, NF or NUP, and only an NUP takes a negative one",
    )
    misalignment_mrad: float = Field(
        0.0, ge=-20, le=20, description="Tilt of the inner ring in the plane of the load"
    )
    carried_mass_kg: float = derived(
        "Mass that moves with the inner ring, its own included",
        "a steel shaft, as thick as the inner raceway and three times as long",
        ge=1e-6,
        le=1e7,
    )
    ring_damping_ratio: float = Field(
        0.05, ge=0, le=2, description="Damping of the carried mass on the bearing's stiffness"
    )
    run_up_s: float = Field(0.0, ge=0, le=1e4, description="Time in which both rings ramp to their speeds")
    start_speed_pct: float = Field(10.0, ge=0, le=200, description="Speed at which a run-up starts")
    speed_fluctuation_pct: float = Field(
        0.0, ge=0, le=90, description="Amplitude of a sinusoidal variation of both ring speeds"
    )
    fluctuation_Hz: float = Field(20.0, gt=0, le=1e5, description="Frequency of that variation")
    rotor_unbalance_g_mm: float = Field(
        0.0,
        ge=0,
        le=1e12,
        description="Unbalance that turns with the inner ring: this bearing's share of the rotor's",
    )
    gravity_m_s2: float = Field(
        0.0,
        ge=0,
        le=1e6,
        description="On the rollers and the cage: 9.81 for a level shaft. The shaft's weight is part of the load",
    )
    gravity_angle_deg: float = Field(
        0.0,
        ge=-360,
        le=360,
        description="Direction of gravity from that of the load: 180 if the load lifts the shaft",
    )
    event: EventKey = derived(
        "Speeds and loads against time: the name of a table's file, or its columns as lists", "steady running"
    )

    @property
    def has_thrust(self) -> bool:
        """Whether there is an axial load at any time."""
        if self.event and "axial_load_N" in self.event.columns:
            return bool(self.event.columns["axial_load_N"].any())
        return self.axial_load_N != 0

    def fitted_to(self, bearing: RollerBearing) -> Self:
        _check_thrust(bearing, self.axial_load_N, "operation.axial_load_N")
        if self.event and (thrust := self.event.columns.get("axial_load_N")) is not None:
            for row in (thrust.argmax(), thrust.argmin()):
                when = self.event.columns["time_s"][row]
                _check_thrust(bearing, thrust[row], f"operation.event: axial load at {seconds(when)} s")
        operation = self.model_copy()
        raceway = 1e-3 * (bearing.pitch_diameter_mm - bearing.roller_diameter_mm)
        operation.fill_in(
            inner_speed_rpm=3e5 / bearing.pitch_diameter_mm,
            radial_load_N=2 * bearing.rollers * bearing.roller_diameter_mm * bearing.effective_length_mm,
            carried_mass_kg=STEEL.density * 3 * math.pi / 4 * raceway**3,
        )
        return operation


def _check_thrust(bearing: RollerBearing, load: float, where: str) -> None:
    if load and not bearing.carries_thrust:
        which = f"an {bearing.design} bearing" if bearing.design else "a bearing without flanges"
        raise ValueError(
            f"{where}: {which} takes no axial load. Remove the load, or set bearing.design to "
            "NJ, NF or NUP, which have a flange on both rings."
        )
    if load < 0 and bearing.design != "NUP":
        raise ValueError(
            f"{where}: an {bearing.design} bearing carries an axial load one way only, so "
            f"{load:g} would pull it apart. Write the load towards its flange as positive, and 0 "
            "where another bearing takes it. For both ways, set bearing.design to NUP."
        )
