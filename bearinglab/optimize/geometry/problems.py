"""Design files: an envelope to fill with rollers or with balls."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from bearinglab.errors import InputError, suggest
from bearinglab.optimize.geometry.catalogue import CATALOGUE, designation
from bearinglab.optimize.geometry.shared_tables import Envelope, Limits, Problem, Tolerances
from bearinglab.schema import as_listed, derived, parse
from bearinglab.standards.load_ratings import BALL_BM, LONGEST_RATED_ROLLER, ROLLER_BM

_VARIATION = "variation of {} that the tolerances may cause"


class RollerEnvelope(Envelope):
    """The room that a cylindrical roller bearing may take."""

    type: Literal["cylindrical_roller"] = Field("cylindrical_roller", description="Kind of bearing")
    outer_chamfer_mm: float = derived(
        "Chamfer of the outer ring", "the smaller of 0.03 (outside diameter - bore) and 0.06 width", ge=0
    )
    inner_chamfer_mm: float = derived("Chamfer of the inner ring", "half the outer chamfer", ge=0)

    @model_validator(mode="after")
    def _resolve(self) -> Self:
        self.fill_in(outer_chamfer_mm=0.06 * min(self.section_mm, self.width_mm))
        self.fill_in(inner_chamfer_mm=self.outer_chamfer_mm / 2)
        most = min(0.4 * self.section_mm, self.width_mm / 2)
        for key in ("outer_chamfer_mm", "inner_chamfer_mm"):
            if getattr(self, key) > most:
                raise ValueError(
                    f"envelope.{key}: {getattr(self, key):g} leaves no ring. It must be at most {most:.4g}."
                )
        return self


class RollerTolerances(Tolerances):
    """How far each dimension may stray, either way. With this table the design is robust."""

    roller_diameter_mm: float = Field(0.0, ge=0, description="Tolerance of the roller diameter")
    effective_length_mm: float = Field(0.0, ge=0, description="Tolerance of the effective length")


class RollerLimits(Limits):
    """The constraints' constants. Where the papers give a range, the default is its loosest end."""

    rules: Literal["gaurav", "koneru"] = Field(
        "gaurav", description="'koneru' adds Koneru et al.'s narrower bounds, and as many rollers as fit"
    )
    safe_stress_MPa: float = Field(4000.0, ge=100, le=1e4, description="Greatest contact stress")
    min_roller_gap_deg: float = Field(1.0, ge=0.01, le=60, description="Least angle between two rollers")
    min_flange_width_mm: float | None = Field(
        None, gt=0, le=1e4, description="Least width of each flange beside the rollers. The papers set none"
    )
    max_length_ratio: float = Field(
        LONGEST_RATED_ROLLER,
        ge=0.1,
        le=100,
        description="Greatest effective length over the roller diameter. ISO 281's formula holds up to 2.5",
    )
    roller_corner_mm: float = Field(
        0.0, ge=0, le=1e3, description="Length at each end of a roller beyond the effective length"
    )
    min_capacity_variation_pct: float | None = Field(
        None, ge=0, le=100, description="Least " + _VARIATION.format("capacity")
    )
    max_capacity_variation_pct: float | None = Field(
        None, gt=0, le=100, description="Greatest " + _VARIATION.format("capacity")
    )
    min_film_variation_pct: float | None = Field(
        None, ge=0, le=100, description="Least " + _VARIATION.format("either film")
    )
    max_film_variation_pct: float | None = Field(
        None, gt=0, le=100, description="Greatest " + _VARIATION.format("either film")
    )
    published_variation: bool = Field(
        False, description="Take the lower limits on variation from Gaurav et al.'s Table 7, by designation"
    )


class RollerProblem(Problem):
    """The design file of a cylindrical roller bearing, with every default filled in."""

    envelope: RollerEnvelope
    tolerances: RollerTolerances | None = None
    limits: RollerLimits = Field(default_factory=RollerLimits.model_construct)

    @model_validator(mode="after")
    def _resolve(self) -> Self:
        self._fit(ROLLER_BM)
        if self.limits.published_variation and not self.envelope.designation:
            raise ValueError(
                "limits.published_variation: needs envelope.designation. Give one, or give the limits themselves."
            )
        asked = [key for key, value in self.limits if key.endswith("_variation_pct") and value is not None]
        if asked and self.tolerances is None:
            key = "published_variation" if self.limits.published_variation else asked[0]
            raise ValueError(f"limits.{key}: nothing varies in a nominal design. Add a [tolerances] table.")
        return self


class BallEnvelope(Envelope):
    """The room that a deep-groove ball bearing may take."""

    type: Literal["deep_groove_ball"] = Field("deep_groove_ball", description="Kind of bearing")


class BallTolerances(Tolerances):
    """How far each dimension may stray, either way. With this table the design is robust."""

    ball_diameter_mm: float = Field(0.0, ge=0, description="Tolerance of the ball diameter")


class BallLimits(Limits):
    """The constraints' constants. Where the papers give a range, the default is its loosest end."""

    min_inner_conformity: float = Field(
        0.515, ge=0.501, le=0.7, description="Least radius of the inner groove over the ball diameter"
    )
    max_inner_conformity: float = Field(0.52, ge=0.501, le=0.7, description="Greatest of the same")
    min_outer_conformity: float = Field(
        0.515, ge=0.501, le=0.7, description="Least radius of the outer groove over the ball diameter"
    )
    max_outer_conformity: float = Field(0.53, ge=0.501, le=0.7, description="Greatest of the same")


class BallProblem(Problem):
    """The design file of a deep-groove ball bearing, with every default filled in."""

    envelope: BallEnvelope
    tolerances: BallTolerances | None = None
    limits: BallLimits = Field(default_factory=BallLimits.model_construct)

    @model_validator(mode="after")
    def _resolve(self) -> Self:
        self._fit(BALL_BM)
        return self


_KINDS: dict[str, type[RollerProblem] | type[BallProblem]] = {
    "cylindrical_roller": RollerProblem,
    "deep_groove_ball": BallProblem,
}


def geometry_problem(data: Mapping[str, Any], source: str = "") -> RollerProblem | BallProblem:
    """A design problem from nested tables, as TOML gives them. `source` names the file in errors.

    Parameters
    ----------
    data : mapping
        The tables of a design file. Each key ends in its unit, as `bore_mm` does.
    source : str
        The name of the file, for error messages.

    Returns
    -------
    RollerProblem or BallProblem
        The checked problem, with every default filled in.
    """
    prefix = f"{source}: " if source else ""
    envelope = data.get("envelope")
    if envelope is None and "bearing" in data:
        raise InputError(
            f"{prefix}envelope: missing. This is a case file, whose [bearing] is already designed. "
            "`bearinglab example nu202-geometry` writes a design file."
        )
    kind = "cylindrical_roller"
    if isinstance(envelope, Mapping):
        # An unknown designation is reported by the model, under its key.
        with suppress(ValueError):
            kind = CATALOGUE[designation(envelope.get("designation"))]["envelope"]["type"]
        kind = as_listed(str(envelope.get("type", kind)), _KINDS)
    if kind not in _KINDS:
        raise InputError(f"{prefix}envelope.type: no such kind as '{kind}'. {suggest(kind, _KINDS)}")
    return parse(_KINDS[kind], data, source)
