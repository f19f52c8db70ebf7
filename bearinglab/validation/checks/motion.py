"""The dynamic model in the limits where its answer is known."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from bearinglab.dynamics import simulate
from bearinglab.validation.checks.check import CLOSED, Check
from bearinglab.validation.checks.closed_forms import NU215, NU215_LOADS_N, SEPARATE


def slow_running() -> Iterator[Check]:
    """Slowly, the rollers carry their static loads; and if all are loaded, the cage does not slip."""
    slow = NU215.with_values(
        {
            "operation.inner_speed_rpm": 600,
            "bearing.roller_scatter_um": 0,
            "simulation.slices": 1,
            "simulation.settle_revolutions": 2,
            "simulation.revolutions": 2,
        }
    )
    figure, load = "dynamics, NU215 at 600 r/min: largest roller load (N)", NU215_LOADS_N[0]
    yield Check(SEPARATE, figure, load, simulate(slow).responses["max_roller_load_N"], 0.02 * load)
    # With clearance a cage loses its pocket play each time another roller takes over the drive.
    preloaded = slow.with_values({"clearance.radial_mm": -0.02, "clearance.pocket_mm": 0.05})
    for ring, inner, outer in (("inner", 600, 0), ("outer", 0, 600)):
        case = preloaded.with_values({"operation.inner_speed_rpm": inner, "operation.outer_speed_rpm": outer})
        rolling = (inner * 88.5 + outer * 118.5) / (88.5 + 118.5)
        figure = f"dynamics, NU215 preloaded, {ring} ring at 600 r/min: cage speed (r/min)"
        yield Check(CLOSED, figure, rolling, simulate(case).responses["cage_speed_rpm"], 0.001 * rolling)


def thrust() -> Iterator[Check]:
    """Preloaded rollers share a thrust evenly, and tilt until the raceways hold the flanges' couple."""
    changes: dict[str, Any] = {
        "bearing.design": "NJ",
        "bearing.profile": "flat",
        "bearing.roller_scatter_um": 0,
    }
    changes |= {"clearance.radial_mm": -0.02, "operation.inner_speed_rpm": 600, "operation.radial_load_N": 0}
    changes |= {
        "operation.axial_load_N": 900,
        "simulation.settle_revolutions": 0.5,
        "simulation.revolutions": 0.5,
    }
    found = simulate(NU215.with_values(changes)).responses
    # In mm and N: eight slices of 2 mm, each contact pressed by a quarter of the preload.
    slope = 10 / 9 * 35948 * 2 ** (10 / 9) * 16 ** (8 / 9) / 8 * 0.005 ** (1 / 9)
    load, lever = 900 / 18, 0.4 * 15
    tilt = 1e3 * load * lever / (slope * float(np.square(np.arange(-7, 8, 2)).sum()))
    # A flange rubs at half its height, 0.1 D, from the line about which the roller turns.
    heat = 0.02 * 900 * 0.1 * 0.1035 * 600 * math.pi / 30
    for figure, expected, ours in (
        ("flange load (N)", load, found["max_flange_load_N"]),
        ("roller tilt (mrad)", tilt, found["max_tilt_mrad"]),
        ("flange heat on a full film (W)", heat, found["flange_heat_W"]),
    ):
        yield Check(
            CLOSED,
            f"dynamics, NJ215 preloaded, under 900 N of thrust: {figure}",
            expected,
            ours,
            0.03 * expected,
        )


def energy() -> Iterator[Check]:
    """Work put in equals the losses plus the energy gained, in three dimensions, rolling or skidding."""
    fast = {"operation.inner_speed_rpm": 9000, "operation.misalignment_mrad": 0.5}
    fast |= {"bearing.outer_lobes": 3, "bearing.outer_lobe_um": 10, "cage.unbalance_g_mm": 5}
    fast |= {"simulation.settle_revolutions": 2, "simulation.revolutions": 10}
    for name, load in (("loaded", 5000), ("skidding", 50)):
        residual = simulate(NU215.with_values(fast | {"operation.radial_load_N": load})).responses
        figure = f"dynamics, NU215 {name} at 9,000 r/min: work accounted for (%)"
        yield Check("conservation of energy", figure, 100, 100 - residual["energy_residual_pct"], 0.1)
