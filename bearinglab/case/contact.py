"""The [contact] table."""

from typing import Literal

from pydantic import Field

from bearinglab.schema import Table


class Contact(Table):
    """The law of the elastic line contacts."""

    law: Literal["iso", "chen"] = Field(
        "iso", description="Stiffness after ISO/TS 16281, or after eq. 6 of Chen et al. 2022 (5 % stiffer)"
    )
    damping_s_m: float = Field(
        0.3,
        ge=0,
        le=10,
        description="Hunt-Crossley damping: the force is scaled by 1 + this x approach speed",
    )
    asperity_friction: float = Field(
        0.1,
        ge=0,
        le=1,
        description="Friction coefficient of the raceways' asperities, where the film is thin",
    )
    flange_friction: float = Field(
        0.1,
        ge=0,
        le=1,
        description="Friction coefficient on the flanges' asperities. A full film has a fifth of it",
    )
    smearing_limit_W_mm2: float = Field(
        105.0,
        gt=0,
        le=1e6,
        description="A run warns above this frictional power intensity. Smearing starts at about 105 to 140",
    )
