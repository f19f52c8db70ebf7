"""A case: one cylindrical roller bearing, how it runs, and what to study."""

from typing import Self

from pydantic import Field, model_validator

from bearinglab.case.bearing import RollerBearing
from bearinglab.case.cage import Cage
from bearinglab.case.clearance import Clearance
from bearinglab.case.common import BearingCase
from bearinglab.case.contact import Contact
from bearinglab.case.lubricant import Lubricant
from bearinglab.case.mounting import Mounting
from bearinglab.case.operation import Operation
from bearinglab.case.simulation import Simulation
from bearinglab.case.study import StudyPlan
from bearinglab.case.thermal import Thermal


class Case(BearingCase):
    """The contents of a case file, with every default filled in."""

    MODEL_TABLES = (
        "bearing",
        "cage",
        "clearance",
        "lubricant",
        "contact",
        "operation",
        "thermal",
        "simulation",
    )

    bearing: RollerBearing
    cage: Cage = Field(default_factory=Cage.model_construct)
    clearance: Clearance = Field(default_factory=Clearance.model_construct)
    mounting: Mounting = Field(default_factory=Mounting.model_construct)
    lubricant: Lubricant = Field(default_factory=lambda: Lubricant.model_validate({}))
    contact: Contact = Field(default_factory=Contact.model_construct)
    operation: Operation = Field(default_factory=Operation.model_construct)
    thermal: Thermal = Field(default_factory=Thermal.model_construct)
    simulation: Simulation = Field(default_factory=Simulation.model_construct)
    study: StudyPlan = Field(default_factory=lambda: StudyPlan.model_validate({}))

    @model_validator(mode="after")
    def _resolve(self) -> Self:
        cage = self.cage.fitted_to(self.bearing, self.lubricant.temperature_C)
        self.__dict__.update(cage=cage, operation=self.operation.fitted_to(self.bearing))
        running = self._mount()
        clearance = self.clearance.fitted_to(self.bearing, cage, running)
        cage.fill_in(pocket_scatter_um=min(2 * self.bearing.roller_diameter_mm, 500 * clearance.pocket_mm))
        speed = max(abs(self.operation.inner_speed_rpm), abs(self.operation.outer_speed_rpm))
        lubricant = self.lubricant.fed_to(self.bearing.pitch_diameter_mm, speed)
        self.__dict__.update(clearance=clearance, lubricant=lubricant)
        return self
