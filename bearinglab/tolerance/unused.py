"""The settings that play no part in one bearing's drawing."""

from bearinglab.case.dependencies import keys
from bearinglab.case.roller_case import Case
from bearinglab.case.usage import Usage, given_values
from bearinglab.tolerance.settings import TolerancePlan


def unused_settings(plan: TolerancePlan, case: Case) -> Usage:
    """Those that were given all the same, each with the reason."""
    given = given_values(plan)
    windows = [key for key in given if key.startswith("windows.") and key.endswith("_mm")]
    rules = [
        (case.cage.guidance == "roller", "the rollers guide the cage", keys("process", "land_mm cage_mm")),
        (plan.process.sort == "none", "nothing is sorted", keys("process", "most_groups finest_group_mm")),
        (bool(windows), "no window is narrowed once one is given", keys("check", "retries")),
        (not plan.check.corners, "check.corners is false", keys("check", "replicates retries")),
    ]
    for seat in ("shaft", "housing"):
        size = f"mounting.{seat}_interference_mm"
        rules.append((size in given, f"{size} is given", keys("mounting", f"{seat}_fit")))
    return Usage(unused={key: why for holds, why, which in rules if holds for key in which if key in given})
