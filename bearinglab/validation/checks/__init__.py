"""Every published or closed-form figure that the product rests on, computed again."""

import math
from collections.abc import Callable

from bearinglab.errors import BearinglabError
from bearinglab.validation.checks import (
    catalogues,
    chen,
    closed_forms,
    forces,
    geometry_papers,
    motion,
    tolerancing,
)
from bearinglab.validation.checks.check import Check, Verification

__all__ = ["Check", "verify"]

_GROUPS = (
    chen.contact_law,
    chen.design,
    chen.surfaces,
    chen.optimum,
    chen.pocket_chain,
    geometry_papers.gaurav_capacities,
    geometry_papers.gaurav_slope,
    geometry_papers.gaurav_films,
    geometry_papers.gaurav_optima,
    geometry_papers.koneru,
    geometry_papers.rana,
    geometry_papers.panda,
    closed_forms.ratings,
    closed_forms.ball_bearings,
    catalogues.equivalent_loads,
    catalogues.modified_life,
    catalogues.friction,
    catalogues.in_service,
    closed_forms.contacts,
    closed_forms.oil,
    closed_forms.search,
    closed_forms.marker,
    tolerancing.standards,
    tolerancing.chains,
    tolerancing.allocation,
    tolerancing.mounting,
    tolerancing.windows,
    tolerancing.production,
    forces.impact,
    forces.raceway,
    forces.land,
    forces.pocket_film,
    forces.mist,
    motion.slow_running,
    motion.thrust,
    motion.energy,
)


def verify(progress: Callable[[float, float], None] | None = None) -> Verification:
    """Run every check. A computation that fails counts as a mismatch, and the rest still run.

    Parameters
    ----------
    progress : callable, optional
        Called with the number of steps done and their total.

    Returns
    -------
    Verification
        A list of Check, each with the published figure and ours. `as_dict()` is the JSON of `bearinglab verify`.
    """
    checks = Verification()
    for done, group in enumerate(_GROUPS, 1):
        try:
            checks.extend(group())
        except BearinglabError as error:
            name = group.__name__.replace("_", " ")
            checks.append(
                Check("bearinglab", f"{name}: not computed", math.nan, math.nan, 0, note=str(error))
            )
        if progress:
            progress(done, len(_GROUPS))
    return checks
