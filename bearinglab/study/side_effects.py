"""What the optimum does to the responses that the study was not asked to improve."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from bearinglab.bearing.points import point_names
from bearinglab.study.estimates import Change, Estimate, Goal, estimate
from bearinglab.study.names import listed, noun, size_text
from bearinglab.study.plan import Plan
from bearinglab.study.sampling import changes_in

# Those that have a good direction.
_WATCHED: dict[str, Goal] = {
    "impact_force_N": "minimize",
    "max_impact_force_N": "minimize",
    "whirl_deviation_ratio": "minimize",
    "power_loss_W": "minimize",
    "cage_slip_pct": "minimize",
    "land_force_N": "minimize",
    "max_land_force_N": "minimize",
    "max_roller_load_N": "minimize",
    "max_contact_stress_MPa": "minimize",
    "min_film_um": "maximize",
    "bar_stress_MPa": "minimize",
    "pocket_wear_mm3_h": "minimize",
    "land_wear_mm3_h": "minimize",
    "lamina_life_h": "maximize",
}
_WORTH_A_WARNING_PCT = 10.0
# Slip can double from next to nothing.
_LEAST_SLIP_POINTS = 1.0
_LEAST_WHIRL_SPEED_RATIO = 0.05


@dataclass(frozen=True)
class SideEffect:
    baseline: Estimate
    optimum: Estimate
    change: Change


def main_point(plan: Plan) -> int:
    """The first of the operating points of most weight."""
    return max(range(len(plan.operating_points)), key=lambda index: plan.operating_points[index].weight)


def confirming_runs(runs: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    """The good runs of the baseline and of the designs on offer, at the main operating point."""
    confirming = runs["stage"] == "confirmation"
    return runs[confirming & (runs["operating_point"] == main_point(plan)) & (runs["status"] == "ok")]


def side_effects(runs: pd.DataFrame, plan: Plan) -> dict[str, SideEffect]:
    """Empty unless both designs were confirmed."""
    runs, found = confirming_runs(runs, plan), {}
    for name, goal in _WATCHED.items():
        if name in runs and name not in plan.responses:
            # A cage that runs ahead slips too.
            sizes = runs[["kind", "seed"]].assign(**{name: runs[name].abs()}).dropna()
            if changes := changes_in(sizes, {name: goal}):
                before, after = (
                    estimate(sizes[name][sizes["kind"] == kind]) for kind in ("baseline", "optimum")
                )
                found[name] = SideEffect(before, after, changes[name])
    return found


def about_side_effects(effects: Mapping[str, SideEffect], plan: Plan) -> Iterator[str]:
    changes = {name: effect.change for name, effect in effects.items() if effect.change.verdict == "worse"}
    if costs := [
        f"{noun(name)} is {size_text(found)} {'lower' if found.difference < 0 else 'higher'}"
        for name, found in changes.items()
        if (found.change_pct is None or abs(found.change_pct) > _WORTH_A_WARNING_PCT)
        and (name != "cage_slip_pct" or found.difference > _LEAST_SLIP_POINTS)
    ]:
        points = point_names(plan.operating_points)
        where = f" at {points[main_point(plan)]}" if len(points) > 1 else ""
        yield (
            f"The optimum is worse in some other responses{where}: {listed(costs)}. "
            "To hold a response within a limit, add it to study.at_most or study.at_least."
        )


def about_whirl(runs: pd.DataFrame, plan: Plan) -> Iterator[str]:
    if "whirl_deviation_ratio" not in plan.responses or "whirl_speed_ratio" not in runs:
        return
    runs = confirming_runs(runs, plan)
    if (
        runs.loc[runs["kind"].isin(["baseline", "optimum"]), "whirl_speed_ratio"].abs().max()
        < _LEAST_WHIRL_SPEED_RATIO
    ):
        yield (
            "The cage's centre does not circle the bearing in the confirmation runs, so the whirl deviation ratio "
            "does not measure the stability of a whirl. It only measures how unevenly the cage moves about one "
            "place. If that does not matter to you, leave it out of study.minimize: the study may then find "
            "larger gains in the other responses."
        )
