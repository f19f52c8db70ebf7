"""The friction that an axial load adds to NJ bearings, beside SKF's term: python benchmarks/thrust.py

Each figure is Schaeffler's f2: the added torque over the axial load and the mean diameter.
"""

import math

import pandas as pd

from bearinglab.bearing import Case, rate
from bearinglab.bearing.friction import reference_speed
from bearinglab.dynamics import simulate

ENVELOPES = {"NJ206": (30, 62, 16), "NJ2212": (60, 110, 28), "NJ324": (120, 260, 55)}
# Speed over the reference speed, and viscosity in mm2/s.
CONDITIONS = ((1.0, 12), (0.3, 40), (0.1, 12), (0.02, 5))
RADIAL_OVER_C0, AXIAL_OVER_RADIAL = 0.1, 0.25


def added_friction(envelope: tuple[float, float, float], share: float, viscosity: float) -> dict[str, float]:
    sizes = dict(zip(("bore_mm", "outer_diameter_mm", "width_mm"), envelope, strict=True))
    case = Case.from_dict({"bearing": sizes | {"design": "NJ", "profile": "logarithmic"}})
    capacity = rate(case).static_capacity_N
    speed = round(share * reference_speed(case.bearing.series, *envelope, capacity), -1)
    thrust = AXIAL_OVER_RADIAL * RADIAL_OVER_C0 * capacity
    case = case.with_values(
        {
            "operation.inner_speed_rpm": speed,
            "operation.radial_load_N": RADIAL_OVER_C0 * capacity,
            "lubricant.operating_viscosity_cSt": viscosity,
            "simulation.settle_revolutions": 5,
            "simulation.revolutions": 10,
        }
    )
    without, loaded = (simulate(case.with_values({"operation.axial_load_N": load})) for load in (0, thrust))
    watts = thrust * (envelope[0] + envelope[1]) / 2e3 * speed * math.pi / 30
    return {
        "r/min": speed,
        "mm2/s": viscosity,
        "simulated": (loaded.responses["power_loss_W"] - without.responses["power_loss_W"]) / watts,
        "flanges alone": loaded.responses["flange_heat_W"] / watts,
        "SKF": (loaded.estimates_W["skf"] - without.estimates_W["skf"]) / watts,
    }


if __name__ == "__main__":
    rows = {
        (name, n): added_friction(sizes, *each)
        for name, sizes in ENVELOPES.items()
        for n, each in enumerate(CONDITIONS)
    }
    print(pd.DataFrame(rows).T.to_string(float_format="{:.5g}".format))
