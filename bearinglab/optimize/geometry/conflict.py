"""Why an envelope has no feasible design."""

import math

from bearinglab.errors import ComputationError
from bearinglab.optimize.geometry.polish import INSIDE, most_inside
from bearinglab.optimize.geometry.space import MOST_ELEMENTS, Constraint, GeometrySpace

_RARELY_THE_CAUSE = (
    "pitch_above_bore", "pitch_below_outside", "roller_carries_load", "roller_fits_section", "fewest_rollers",
    "most_rollers", "outer_contact_stress", "roller_within_chamfers", "shear_depth",
)  # fmt: skip


def infeasible(space: GeometrySpace) -> ComputationError:
    """The error that names constraints which cannot all be met, though any fewer of them can."""
    rules = conflicting_rules(space)
    lines = "".join(f"\n  {rule.name}: {rule.meaning}" for rule in rules)
    where = " at every corner of the tolerances" if space.problem.tolerances else ""
    what = "These constraints are in conflict" if len(rules) > 1 else "This constraint cannot be met"
    cure = "Relax a limit, or enlarge the envelope."
    if [rule.name for rule in rules] == ["fewest_rollers"]:
        cure = f"That takes more than the {MOST_ELEMENTS} that are searched. Make the section thicker."
    return ComputationError(
        f"no design fits this envelope{where}. {what}:{lines}\n{cure}",
        conflict=[rule.name for rule in rules],
    )


def conflicting_rules(space: GeometrySpace) -> list[Constraint]:
    """Drop each constraint in turn, for good if the rest still cannot be met."""
    kept = list(range(len(space.active)))
    # What is dropped last is named first: the rules that tell most, and at the end those that a user has set.
    for rule in sorted(kept, key=lambda index: space.active[index].name not in _RARELY_THE_CAUSE):
        rest = [other for other in kept if other != rule]
        if rest and not _can_be_met(space, rest):
            kept = rest
    return [space.active[rule] for rule in kept]


def _can_be_met(space: GeometrySpace, rules: list[int]) -> bool:
    """Let the count vary freely first, then try the whole numbers on either side of it."""
    low, high = space.bounds(wide=True)
    design, slack = most_inside(space, low, high, rules)
    if slack < INSIDE:
        return False
    for count in {math.floor(design[0]), math.ceil(design[0])}:
        low[0] = high[0] = count
        if most_inside(space, low, high, rules)[1] >= INSIDE:
            return True
    return False
