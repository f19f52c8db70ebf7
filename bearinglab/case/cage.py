"""The [cage] table, whose defaults and limits follow from the bearing."""

import math
from dataclasses import replace
from typing import Literal, Self

from pydantic import Field

from bearinglab.case.bearing import RollerBearing
from bearinglab.case.materials import CAGE_DURABILITY, MATERIALS, CageMaterial, Material, is_moulded, retained
from bearinglab.schema import Table, derived
from bearinglab.standards.grades import LARGEST_GRADED_MM, it_tolerance_mm


class Cage(Table):
    """Two side rings joined by bars, with one pocket for each roller."""

    guidance: Literal["outer", "inner", "roller"] = Field("outer", description="What centres the cage")
    material: CageMaterial = Field(
        "steel", description="Sets the default mass, stiffness, strength and pitch error"
    )
    mass_kg: float = derived("Mass", "a ring less its pockets", ge=1e-6, le=1e5)
    land_diameter_mm: float = derived(
        "The cage's own diameter where it is guided, not the ring's; the outside diameter of a roller-guided cage",
        "pitch diameter + 0.6 roller diameter (outer), - 0.6 (inner), + 0.4 (roller)",
        gt=0,
    )
    land_width_mm: float = derived(
        "Width of each of the two lands", "0.4 (width - roller length), and at least 0.05 width", ge=0.01
    )
    unbalance_g_mm: float = Field(0.0, ge=0, description="Mass times the offset of its centre")
    roughness_um: float = Field(
        1.0, ge=0.05, le=20, description="Combined roughness in pockets and on lands: the thinnest oil film"
    )
    pocket_friction: float = Field(
        0.1,
        ge=0,
        le=1,
        description="Friction coefficient on the pockets' asperities. A full film has a fifth of it",
    )
    land_friction: float = Field(0.065, ge=0, le=1, description="Friction coefficient on the lands")
    flexible: bool = Field(True, description="Whether the bars bend and shear under the rollers")
    pocket_scatter_um: float = derived(
        "Largest less smallest pocket width in one cage. The seed draws the widths",
        "0.002 roller diameter, and at most half the pocket clearance",
        ge=0,
        le=1e6,
    )
    pocket_pitch_error_um: float = derived(
        "Largest less smallest error of a pocket's place along the pitch circle. The seed draws the errors",
        "IT9 of the pitch diameter if machined; IT11 if moulded, as polyamide and PEEK are",
        ge=0,
        le=1e6,
    )
    youngs_modulus_GPa: float = derived(
        "Young's modulus at the running temperature",
        "from the material and the oil's temperature",
        ge=0.1,
        le=1e3,
    )
    tensile_strength_MPa: float = derived(
        "Tensile strength at the running temperature",
        "from the material and the oil's temperature",
        ge=1,
        le=1e4,
    )
    endurance_limit_MPa: float = derived(
        "Stress amplitude that it stands for ever",
        "from the material, in proportion to the strength",
        ge=0.1,
        le=1e4,
    )
    wear_mm3_Nm: float = derived(
        "Archard's wear: volume lost for each newton of load and metre of sliding",
        "from the material",
        ge=0,
        le=1,
    )

    @property
    def properties(self) -> Material:
        """Of its material, as it runs."""
        return replace(MATERIALS[self.material], youngs_modulus=1e9 * self.youngs_modulus_GPa)

    def diameters_mm(self, bearing: RollerBearing) -> tuple[float, float]:
        """Inside and outside diameter: from the land to a little past the pitch circle."""
        pitch, roller = bearing.pitch_diameter_mm, bearing.roller_diameter_mm
        if self.guidance == "inner":
            return self.land_diameter_mm, pitch + 0.2 * roller
        if self.guidance == "outer":
            return pitch - 0.2 * roller, self.land_diameter_mm
        return 2 * pitch - self.land_diameter_mm, self.land_diameter_mm

    def width_mm(self, bearing: RollerBearing) -> float:
        """Overall width: the pockets and a land on either side."""
        return bearing.roller_length_mm + 2 * self.land_width_mm

    def fitted_to(self, bearing: RollerBearing, temperature_C: float) -> Self:
        cage = self.model_copy()
        pitch, roller = bearing.pitch_diameter_mm, bearing.roller_diameter_mm
        cage.fill_in(
            land_diameter_mm=pitch + {"outer": 0.6, "inner": -0.6, "roller": 0.4}[cage.guidance] * roller,
            land_width_mm=max(0.4 * (bearing.width_mm - bearing.roller_length_mm), 0.05 * bearing.width_mm),
        )
        low, high = (pitch - roller, pitch) if cage.guidance == "inner" else (pitch, pitch + roller)
        if not low < cage.land_diameter_mm < high:
            raise ValueError(
                f"cage.land_diameter_mm: with guidance = '{cage.guidance}' it must lie between the pitch circle "
                f"and the raceway, {low:g} to {high:g}, not {cage.land_diameter_mm:g}. Change it or leave it out."
            )
        if cage.land_width_mm > bearing.width_mm / 2:
            raise ValueError(
                f"cage.land_width_mm: {cage.land_width_mm:g} must not exceed half of bearing.width_mm, "
                f"{bearing.width_mm / 2:g}."
            )
        inside, outside = cage.diameters_mm(bearing)
        ring = math.pi * (inside + outside) / 2 * cage.width_mm(bearing)
        pockets = min(bearing.rollers * roller * bearing.roller_length_mm, 0.9 * ring)
        volume = (ring - pockets) * (outside - inside) / 2
        cage.fill_in(mass_kg=1e-9 * volume * MATERIALS[cage.material].density)
        strength, endurance, wear = CAGE_DURABILITY[cage.material]
        stiffness_left, strength_left = retained(cage.material, temperature_C)
        grade = 11 if is_moulded(cage.material) else 9
        cage.fill_in(
            youngs_modulus_GPa=stiffness_left * MATERIALS[cage.material].youngs_modulus / 1e9,
            tensile_strength_MPa=strength_left * strength,
            wear_mm3_Nm=wear,
            pocket_pitch_error_um=min(
                round(1e3 * it_tolerance_mm(min(pitch, LARGEST_GRADED_MM), grade), 6),
                250 * bearing.roller_gap_mm,
            ),
        )
        if cage.pocket_pitch_error_um > 500 * bearing.roller_gap_mm:
            raise ValueError(
                f"cage.pocket_pitch_error_um: {cage.pocket_pitch_error_um:g} can leave no bar between two pockets. "
                f"It must not exceed half of the gap between the rollers, {500 * bearing.roller_gap_mm:.4g} um."
            )
        cage.fill_in(endurance_limit_MPa=endurance * cage.tensile_strength_MPa / strength)
        most = 1e3 * cage.mass_kg * 0.05 * pitch
        if cage.unbalance_g_mm > most:
            raise ValueError(
                f"cage.unbalance_g_mm: {cage.unbalance_g_mm:g} puts the centre of mass more than 5 % of the "
                f"pitch diameter off centre. It must be below {most:.4g}."
            )
        return cage
