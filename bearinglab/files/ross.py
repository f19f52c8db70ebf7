"""A bearing element for ROSS, the rotordynamics library."""

import math
from pathlib import Path

from bearinglab.bearing.stiffness import StiffnessCurve
from bearinglab.files.toml import write_toml

# Damping over stiffness, in s: the figure that ROSS gives its own rolling bearings.
_DAMPING_S = 1.25e-5


def write_ross_bearing(path: str | Path, curve: StiffnessCurve, name: str) -> None:
    """Write what `ross.BearingElement.load` reads in ROSS 3, with the load along y."""
    # ROSS takes the class from the table's name, and its TOML reader stumbles over some escapes.
    tag = "".join(letter if letter.isalnum() else "-" for letter in name)
    element = {
        "n": 0,
        "tag": tag,
        "speed": [speed * math.pi / 30 for speed in curve.speeds_rpm],
        "kxx": curve.across_load,
        "kyy": curve.along_load,
        "cxx": [_DAMPING_S * k for k in curve.across_load],
        "cyy": [_DAMPING_S * k for k in curve.along_load],
    }
    write_toml(
        path,
        {f"BearingElement_{tag}": element},
        "A bearing element for ROSS 3, from `bearinglab rate`. Set n to the rotor's node.\n"
        "The table runs over the rotor's speed. For ROSS 2, rename the key `speed` to `frequency`.\n"
        "In rad/s, N/m and N s/m, with the load along y. Dry contacts between rigid rings: add the housing's give.\n"
        f"The damping is not computed: it is {_DAMPING_S:g} s times the stiffness, as ROSS assumes.",
    )
