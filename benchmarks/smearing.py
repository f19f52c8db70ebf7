"""Remedies for smearing in the wind turbine's bearing, and the response's convergence.

Run: python benchmarks/smearing.py [remedies] [convergence]
"""

import sys
from typing import Any

from effects import EXAMPLES, NU215, runs, show

from bearinglab.files import load_case, read_event

WIND = load_case(EXAMPLES / "wind-nu2326.toml")
STOP = read_event(EXAMPLES / "synthetic-emergency-stop.csv")
REMEDIES: dict[str, dict[str, Any]] = {
    "as given": {},
    "half the clearance": {"clearance.radial_mm": 0.05},
    "no clearance": {"clearance.radial_mm": 0},
    "10 um of preload": {"clearance.radial_mm": -0.01},
    "30 um of preload": {"clearance.radial_mm": -0.03},
    "ISO VG 150": {"lubricant.name": "ISO VG 150"},
    "less oil": {"lubricant.oil_fraction": 0.01},
    "ceramic rollers": {"bearing.roller_material": "silicon_nitride"},
    "a polymer cage": {"cage.material": "peek"},
}


def remedies() -> None:
    steady = runs(WIND.with_values({"simulation.revolutions": 30}), list(REMEDIES.values()), 3)
    show("Steady", steady, list(REMEDIES), ["smearing_W_mm2", "cage_slip_pct", "power_loss_W"])
    stop = runs(WIND.with_values({"operation.event": STOP}), list(REMEDIES.values()), 3)
    show("The stop", stop, list(REMEDIES), ["smearing_W_mm2", "max_impact_force_N", "energy_residual_pct"])


def convergence() -> None:
    variants: dict[str, dict[str, Any]] = {
        "as given": {},
        "a tenth of the tolerance": {"simulation.tolerance": 0.1},
        "twice the slices": {"simulation.slices": 16},
        "the full model": {"simulation.full_model": True},
    }
    show(
        "The stop",
        runs(WIND.with_values({"operation.event": STOP}), list(variants.values()), 3),
        list(variants),
        ["smearing_W_mm2"],
    )
    variants["four times the window"] = {"simulation.revolutions": 120}
    for name, case in (("Wind", WIND), ("NU215", NU215)):
        table = runs(case.with_values({"simulation.revolutions": 30}), list(variants.values()), 3)
        show(name, table, list(variants), ["smearing_W_mm2"])


if __name__ == "__main__":
    for part in (remedies, convergence):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
