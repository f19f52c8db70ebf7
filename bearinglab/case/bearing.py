"""The [bearing] table: rings and rollers of a cylindrical roller bearing."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from bearinglab.case.catalogue_entry import CatalogueEntry
from bearinglab.case.internals import EFFECTIVE_SHARE, MOST_ELEMENTS, elements_that_fit, guess_rollers
from bearinglab.case.materials import MATERIALS, Material, RollerMaterial
from bearinglab.schema import derived
from bearinglab.standards.series import roller_series

MOST_ROLLERS = MOST_ELEMENTS
# The ring that has two flanges. The other ring of an NJ or NF has one, and that of an NUP two.
_GUIDING_RING = {"NU": "outer", "N": "inner", "NJ": "outer", "NF": "inner", "NUP": "outer"}


class RollerBearing(CatalogueEntry):
    """Rings and rollers. The rings are steel. With a capacity, the sizes left out are fitted to it."""

    type: Literal["cylindrical_roller"] = Field("cylindrical_roller", description="Kind of bearing")
    design: Literal["NU", "N", "NJ", "NF", "NUP"] | None = derived(
        "The designation's letters. NJ and NF carry an axial load one way, NUP both ways, NU and N none",
        "NU; N if flanges is inner",
    )
    series: Literal["2", "3", "10", "22", "23"] = derived(
        "Dimension series, for the makers' friction factors: 22 for an NU2210", "the nearest in ISO 15"
    )
    pitch_diameter_mm: float = derived(
        "Diameter of the circle of roller centres", "mean of bore and outside diameter", gt=0
    )
    rollers: int = derived(
        "Number of rollers", "as many as fit 1.2 roller diameters apart", ge=3, le=MOST_ROLLERS
    )
    roller_diameter_mm: float = derived("Roller diameter", "(outside diameter - bore) / 4", ge=0.1)
    roller_length_mm: float = derived(
        "Whole length of a roller",
        "effective length / 0.9 if that is given, else 0.65 width (0.5 in series 10), at most 2.5 diameters",
        ge=0.1,
    )
    effective_length_mm: float = derived("Length in contact with the raceways", "0.9 roller length", ge=0.05)
    profile: Literal["flat", "crowned", "logarithmic"] = derived(
        "Roller profile", "logarithmic if a catalogue's capacity is given, else flat"
    )
    crown_drop_um: float = derived(
        "Drop of a crowned profile at the ends of the effective length",
        "0.0005 roller diameter",
        ge=0,
        le=1e3,
    )
    crown_flat_fraction: float = Field(
        0.5, ge=0, lt=1, description="Share of the effective length that a crowned profile leaves flat"
    )
    roller_material: RollerMaterial = Field("steel", description="Material of the rollers")
    flanges: Literal["outer", "inner", "none"] = Field(
        "outer",
        description="The ring whose two flanges guide the rollers: outer for NU, NJ and NUP, inner for N and NF",
        json_schema_extra={"default_rule": "from the design; outer"},
    )
    flange_height_mm: float = derived("Height of a flange above its raceway", "0.2 roller diameter", gt=0)
    roughness_um: float = Field(
        0.1, gt=0, le=20, description="Combined RMS roughness of a roller and a raceway"
    )
    roller_scatter_um: float = derived(
        "Largest less smallest roller diameter in one bearing. The seed draws the diameters",
        "one sorting group: 2, or roller diameter / 13,000 if that is more",
        ge=0,
    )
    outer_lobes: int = Field(0, ge=0, le=100, description="Number of lobes of the outer raceway; 0 is round")
    outer_lobe_um: float = Field(
        0.0, ge=0, description="Largest less smallest radius of a lobed raceway. The clearance is the mean"
    )
    outer_lobe_angle_deg: float = Field(
        90.0, ge=-360, le=360, description="Angle from the load to a tight spot of a lobed raceway"
    )

    @model_validator(mode="after")
    def _resolve(self) -> Self:
        self.check_entry()
        self._resolve_flanges()
        self.fill_in(
            series=roller_series(self.bore_mm, self.outer_diameter_mm, self.width_mm),
            pitch_diameter_mm=(self.bore_mm + self.outer_diameter_mm) / 2,
        )
        whole, effective = self.if_given("roller_length_mm"), self.if_given("effective_length_mm")
        diameter, count, effective = guess_rollers(
            self.catalogue(self.pitch_diameter_mm),
            self.series == "10",
            self.if_given("roller_diameter_mm"),
            self.if_given("rollers"),
            effective or (whole and EFFECTIVE_SHARE * whole),
        )
        self.fill_in(
            roller_diameter_mm=diameter,
            rollers=count,
            effective_length_mm=effective,
            roller_length_mm=min(effective / EFFECTIVE_SHARE, self.width_mm),
            profile="logarithmic" if self.dynamic_capacity_N or self.static_capacity_N else "flat",
            crown_drop_um=0.5 * diameter,
            flange_height_mm=0.2 * diameter,
            roller_scatter_um=min(max(2.0, diameter / 13), diameter),
        )
        self._check_raceways()
        self._check_rollers()
        self._check_form()
        return self

    @property
    def guessed(self) -> bool:
        """Whether the rollers' number, diameter or length was left out."""
        length = self.if_given("effective_length_mm") or self.if_given("roller_length_mm")
        return not (length and self.if_given("rollers") and self.if_given("roller_diameter_mm"))

    @property
    def carries_thrust(self) -> bool:
        """Whether both rings have a flange."""
        return self.design in ("NJ", "NF", "NUP")

    @property
    def element_diameter_mm(self) -> float:
        return self.roller_diameter_mm

    @property
    def element_material(self) -> Material:
        return MATERIALS[self.roller_material]

    @property
    def roller_gap_mm(self) -> float:
        """The room between two evenly spaced rollers, for the cage bar and the pocket clearance."""
        return self.pitch_diameter_mm * math.sin(math.pi / self.rollers) - self.roller_diameter_mm

    def _resolve_flanges(self) -> None:
        if self.design is None:
            self.fill_in(design={"outer": "NU", "inner": "N"}.get(self.flanges))
            return
        ring = _GUIDING_RING[self.design]
        self.fill_in(flanges=ring)
        if self.flanges != ring:
            raise ValueError(
                f"bearing.flanges: '{self.flanges}' contradicts bearing.design, since the {ring} ring of an "
                f"{self.design} bearing guides its rollers. Remove one of the two keys."
            )

    def _check_raceways(self) -> None:
        pitch, diameter = self.pitch_diameter_mm, self.roller_diameter_mm
        low, high = self.bore_mm + diameter, self.outer_diameter_mm - diameter
        if low >= high:
            raise ValueError(
                f"bearing.roller_diameter_mm: {diameter:g} leaves no room for the rings. "
                f"It must be below {(self.outer_diameter_mm - self.bore_mm) / 2:g}."
            )
        if not low < pitch < high:
            ring, raceway = ("inner", pitch - diameter) if pitch <= low else ("outer", pitch + diameter)
            raise ValueError(
                f"bearing.pitch_diameter_mm: {pitch:g} puts the {ring} raceway, at {raceway:g} mm, outside its "
                f"ring. With roller_diameter_mm = {diameter:g} it must be between {low:g} and {high:g}."
            )

    def _check_rollers(self) -> None:
        if self.roller_gap_mm <= 0:
            raise ValueError(
                f"bearing.rollers: {self.rollers} rollers of {self.roller_diameter_mm:g} mm do not fit on a "
                f"pitch diameter of {self.pitch_diameter_mm:g} mm. "
                f"At most {elements_that_fit(self.pitch_diameter_mm, self.roller_diameter_mm)} do."
            )
        for key, most, what in (
            ("roller_length_mm", self.width_mm, "width_mm"),
            ("effective_length_mm", self.roller_length_mm, "roller_length_mm"),
            ("flange_height_mm", self.roller_diameter_mm / 2, "half of roller_diameter_mm"),
        ):
            if getattr(self, key) > most:
                raise ValueError(f"bearing.{key}: {getattr(self, key):g} must not exceed {what}, {most:g}.")

    def _check_form(self) -> None:
        if self.outer_lobes == 1:
            raise ValueError("bearing.outer_lobes: one lobe is a circle off centre. Use 2 or more, or 0.")
        if self.outer_lobe_um and not self.outer_lobes:
            raise ValueError(
                "bearing.outer_lobe_um: a round raceway has no lobes. Set bearing.outer_lobes too."
            )
        if self.outer_lobes and "outer_lobe_um" not in self.model_fields_set:
            raise ValueError("bearing.outer_lobes: the lobes need a height. Set bearing.outer_lobe_um too.")
        for key, share in (("roller_scatter_um", 0.01), ("outer_lobe_um", 0.04)):
            if getattr(self, key) > (most := 1e3 * share * self.roller_diameter_mm):
                raise ValueError(
                    f"bearing.{key}: {getattr(self, key):g} must not exceed {100 * share:g} % of the roller "
                    f"diameter, {most:g}."
                )
