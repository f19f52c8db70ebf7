"""The case file of a deep-groove ball bearing. It can be rated, but not simulated."""

from typing import Literal, Self

from pydantic import Field, model_validator

from bearinglab.case.catalogue_entry import CatalogueEntry
from bearinglab.case.clearance import RadialClearance
from bearinglab.case.common import BearingCase
from bearinglab.case.internals import MOST_ELEMENTS, elements_that_fit, guess_balls
from bearinglab.case.lubricant import Lubricant
from bearinglab.case.materials import STEEL, Material
from bearinglab.case.mounting import Mounting
from bearinglab.case.thermal import Thermal
from bearinglab.schema import Table, derived
from bearinglab.standards.series import ball_series

MOST_BALLS = MOST_ELEMENTS


class BallBearing(CatalogueEntry):
    """Steel rings and one row of steel balls. With a capacity, the sizes left out are fitted to it."""

    type: Literal["deep_groove_ball"] = Field(description="Kind of bearing")
    series: Literal["60", "62", "63"] = derived(
        "Dimension series, for the makers' friction factors: 62 for a 6207", "the nearest in ISO 15"
    )
    pitch_diameter_mm: float = derived(
        "Diameter of the circle of ball centres", "mean of bore and outside diameter", gt=0
    )
    balls: int = derived("Number of balls", "as many as fill half of the circle", ge=3, le=MOST_BALLS)
    ball_diameter_mm: float = derived("Ball diameter", "0.3 (outside diameter - bore)", ge=0.1)
    inner_conformity: float = Field(
        0.52, ge=0.501, le=0.7, description="Radius of the inner groove over the ball diameter"
    )
    outer_conformity: float = Field(
        0.52, ge=0.501, le=0.7, description="Radius of the outer groove over the ball diameter"
    )
    roughness_um: float = Field(
        0.05, gt=0, le=20, description="Combined RMS roughness of a ball and a raceway"
    )

    @model_validator(mode="after")
    def _resolve(self) -> Self:
        self.check_entry()
        bore, outside = self.bore_mm, self.outer_diameter_mm
        self.fill_in(series=ball_series(bore, outside, self.width_mm), pitch_diameter_mm=(bore + outside) / 2)
        pitch = self.pitch_diameter_mm
        ball, count = guess_balls(
            self.catalogue(pitch), self.if_given("ball_diameter_mm"), self.if_given("balls")
        )
        self.fill_in(ball_diameter_mm=ball, balls=count)
        most = min((outside - bore) / 2, self.width_mm)
        if ball >= most:
            raise ValueError(
                f"bearing.ball_diameter_mm: {ball:g} does not fit the rings. It must be below {most:g}."
            )
        if not bore + ball < pitch < outside - ball:
            raise ValueError(
                f"bearing.pitch_diameter_mm: {pitch:g} puts a groove outside its ring. With ball_diameter_mm = "
                f"{ball:g} it must be between {bore + ball:g} and {outside - ball:g}."
            )
        fit = elements_that_fit(pitch, ball)
        if self.balls > fit:
            raise ValueError(
                f"bearing.balls: {self.balls} balls of {ball:g} mm do not fit on a pitch diameter of "
                f"{pitch:g} mm. At most {fit} do."
            )
        return self

    @property
    def guessed(self) -> bool:
        """Whether the balls' number or diameter was left out."""
        return not (self.if_given("balls") and self.if_given("ball_diameter_mm"))

    @property
    def element_diameter_mm(self) -> float:
        return self.ball_diameter_mm

    @property
    def element_material(self) -> Material:
        return STEEL


class BallClearance(RadialClearance):
    """The clearance, running unless `state` says otherwise, as a gauge measures it."""

    radial_mm: float = derived(
        "Outer groove diameter - inner groove diameter - 2 ball diameters. May be negative",
        "the middle of the group's running range; without a group 0.0002 pitch diameter",
    )


class BallOperation(Table):
    """Speeds and loads. The loads are fixed in direction."""

    inner_speed_rpm: float = derived(
        "Speed of the inner ring", "300,000 / pitch diameter in mm", ge=-1e6, le=1e6
    )
    outer_speed_rpm: float = Field(
        0.0, ge=-1e6, le=1e6, description="Speed of the outer ring; the opposite sign counter-rotates"
    )
    radial_load_N: float = derived(
        "Radial load", "2 N for each mm^2 of balls x diameter^2, or 0 beside an axial load", ge=0, le=1e9
    )
    axial_load_N: float = Field(
        0.0, ge=0, le=1e9, description="Size of the axial load, whichever its direction"
    )


class BallPoint(Table):
    """One way in which the bearing runs. A key that is left out keeps the case's value."""

    name: str = Field(default="", description="A label for reports")
    weight: float = Field(default=1.0, gt=0, le=1e12, description="Share of the running time, in any unit")
    inner_speed_rpm: float | None = derived("Speed of the inner ring", "the case's")
    outer_speed_rpm: float | None = derived("Speed of the outer ring", "the case's")
    radial_load_N: float | None = derived("Radial load", "the case's")
    axial_load_N: float | None = derived("Axial load", "the case's")
    temperature_C: float | None = derived("Temperature of the oil", "the case's")

    def changes(self) -> dict[str, float]:
        """What this point changes in the case, by dotted key."""
        given = self.model_dump(exclude={"name", "weight"}, exclude_none=True)
        return {
            f"{'lubricant' if key == 'temperature_C' else 'operation'}.{key}": v for key, v in given.items()
        }


class BallStudy(Table):
    """The duty cycle."""

    operating_points: tuple[BallPoint, ...] = Field(
        (), max_length=50, description="Conditions to rate. With none, the case's own"
    )


class BallCase(BearingCase):
    """The contents of a ball bearing's case file, with every default filled in."""

    MODEL_TABLES = ("bearing", "clearance", "lubricant", "operation", "thermal")

    bearing: BallBearing
    clearance: BallClearance = Field(default_factory=BallClearance.model_construct)
    mounting: Mounting = Field(default_factory=Mounting.model_construct)
    lubricant: Lubricant = Field(default_factory=lambda: Lubricant.model_validate({}))
    operation: BallOperation = Field(default_factory=BallOperation.model_construct)
    thermal: Thermal = Field(default_factory=Thermal.model_construct)
    study: BallStudy = Field(default_factory=BallStudy.model_construct)

    @model_validator(mode="after")
    def _resolve(self) -> Self:
        pitch, ball = self.bearing.pitch_diameter_mm, self.bearing.ball_diameter_mm
        operation = self.operation.model_copy()
        operation.fill_in(
            inner_speed_rpm=3e5 / pitch,
            radial_load_N=0.0 if operation.axial_load_N else 2 * self.bearing.balls * ball**2,
        )
        self.__dict__.update(operation=operation)
        running = self._mount()
        self.clearance.fill_in(radial_mm=0.0002 * pitch if running is None else running)
        low, high = -0.01 * ball, 0.005 * pitch + 0.02 * ball
        self.clearance.check("radial_mm", low, high, "a bearing of this size cannot run outside that")
        return self
