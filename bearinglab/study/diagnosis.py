"""What is wrong with a design at its worst operating point: skidding, a weak cage, heat, or a short life."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from bearinglab.bearing.points import point_names
from bearinglab.case.roller_case import Case
from bearinglab.study.limits import SLIP, miner
from bearinglab.study.plan import Plan
from bearinglab.study.responses import LIFE
from bearinglab.thermal.result import STABLE_STEEL_C

# These two are judgements. They choose what the answer says first, and limit no design.
LEAST_SAFETY = 2.0
SHORTEST_LIFE_H = 3000.0
_SAFETY = "cage_fatigue_safety"


@dataclass(frozen=True)
class Finding:
    """`value` is the cage slip in %, the fatigue safety, the temperature in C, or the life in h.

    `operating_point` names the worst one, and is empty if there is only one.
    """

    kind: Literal["skidding", "weak_cage", "heat", "short_life"]
    value: float
    limit: float
    operating_point: str
    wrong: bool


def examine(runs: pd.DataFrame, case: Case, plan: Plan) -> Iterator[Finding]:
    """From the confirming runs of one design, the gravest kind first. A user's solver may not give all four."""
    means = runs[runs["status"] == "ok"].groupby("operating_point").mean(numeric_only=True)
    points = plan.operating_points
    names = point_names(points) if len(points) > 1 else [""]
    if len(means) < len(points):
        return
    if SLIP in means:
        slip, limit = means[SLIP].abs(), case.study.slip_limit_pct
        yield Finding("skidding", float(slip.max()), limit, names[slip.argmax()], bool(slip.max() > limit))
    if _SAFETY in means:
        least = float(means[_SAFETY].min())
        yield Finding("weak_cage", least, LEAST_SAFETY, names[means[_SAFETY].argmin()], least < LEAST_SAFETY)
    # Without a heat balance, the oil's temperature is all that is known.
    oil = [point.changes().get("lubricant.temperature_C", case.lubricant.temperature_C) for point in points]
    hot = (
        means[["inner_ring_C", "outer_ring_C"]].max(axis=1).to_numpy()
        if "inner_ring_C" in means
        else np.array(oil)
    )
    yield Finding(
        "heat", float(hot.max()), STABLE_STEEL_C, names[hot.argmax()], bool(hot.max() > STABLE_STEEL_C)
    )
    if LIFE in means and means[LIFE].notna().any():
        weights = np.array([point.weight for point in points])
        life, worst = float(miner(means[LIFE].to_numpy(), weights)), (weights / means[LIFE]).argmax()
        yield Finding("short_life", life, SHORTEST_LIFE_H, names[worst], life < SHORTEST_LIFE_H)
