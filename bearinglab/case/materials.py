"""Materials of rings, rollers and cages, at typical handbook values, in SI."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np


@dataclass(frozen=True)
class Material:
    youngs_modulus: float
    poisson_ratio: float
    density: float
    expansion: float


MATERIALS = {
    "steel": Material(208e9, 0.30, 7830.0, 12.5e-6),
    "silicon_nitride": Material(310e9, 0.26, 3200.0, 3.2e-6),
    "brass": Material(100e9, 0.34, 8400.0, 19e-6),
    "aluminium": Material(71e9, 0.33, 2800.0, 23e-6),
    "phenolic": Material(7e9, 0.30, 1350.0, 20e-6),
    "peek": Material(10e9, 0.38, 1500.0, 25e-6),
    "polyamide": Material(6e9, 0.38, 1320.0, 30e-6),
}
STEEL = MATERIALS["steel"]
# Of a cage: tensile strength and endurance limit in MPa, and specific wear rate on oiled steel in mm^3/(N m).
CAGE_DURABILITY = {
    "steel": (1000.0, 450.0, 1e-8),
    "brass": (430.0, 140.0, 1e-7),
    "aluminium": (440.0, 130.0, 1e-7),
    "phenolic": (70.0, 25.0, 1e-7),
    "peek": (160.0, 60.0, 1e-7),
    "polyamide": (120.0, 35.0, 1e-7),
}


class Polymer(NamedTuple):
    """Where a cage polymer may serve, and what is left of its stiffness and strength at 20 C as it warms."""

    service_C: tuple[float, float]
    celsius: tuple[float, ...]
    stiffness: tuple[float, ...]
    strength: tuple[float, ...]
    moulded: bool


# Typical of data sheets: cotton-fabric phenolic, and PEEK and conditioned PA66 with 25 to 30 % of glass fibre.
POLYMERS = {
    "phenolic": Polymer((-40, 110), (20, 110, 150, 250), (1, 0.7, 0.5, 0.2), (1, 0.7, 0.5, 0.1), False),
    "peek": Polymer((-70, 200), (20, 140, 175, 250), (1, 0.9, 0.4, 0.25), (1, 0.62, 0.36, 0.22), True),
    "polyamide": Polymer(
        (-40, 120), (20, 60, 120, 180, 250), (1, 0.7, 0.5, 0.35, 0.1), (1, 0.75, 0.52, 0.33, 0.05), True
    ),
}


def retained(material: str, celsius: float) -> tuple[float, float]:
    """The shares of a cage material's stiffness and strength that are left at that temperature."""
    if material not in POLYMERS:
        return 1.0, 1.0
    polymer = POLYMERS[material]
    stiffness, strength = (
        np.interp(celsius, polymer.celsius, row) for row in (polymer.stiffness, polymer.strength)
    )
    return float(stiffness), float(strength)


def is_moulded(material: str) -> bool:
    """Whether cages of this material are usually moulded, and not machined."""
    return material in POLYMERS and POLYMERS[material].moulded


RollerMaterial = Literal["steel", "silicon_nitride"]
CageMaterial = Literal["steel", "brass", "aluminium", "phenolic", "peek", "polyamide"]


def reduced_modulus(a: Material, b: Material = STEEL) -> float:
    """E' in Pa, in the convention that gives E / (1 - nu^2) for like materials."""
    return 2 / ((1 - a.poisson_ratio**2) / a.youngs_modulus + (1 - b.poisson_ratio**2) / b.youngs_modulus)
