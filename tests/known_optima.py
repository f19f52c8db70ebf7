"""Synthetic responses whose best design is known in closed form, and plans for them."""

import numpy as np

from bearinglab.report.study.page import write_study_report
from bearinglab.study import open_study, save_study

RADIAL, GUIDE, POCKET = (f"clearance.{name}_mm" for name in ("radial", "guide", "pocket"))
IMPACT, WHIRL, POWER = "impact_force_N", "whirl_deviation_ratio", "power_loss_W"

# Of Chen's bearing in ordinary production, by the root sum of squares of ISO 286's grades at six deviations each:
# IT4 at 34.5 and 52.5 mm with twice IT3 at 9 mm; twice IT8 at 49 mm; IT9 and IT3 at 9 mm.
STD = {
    RADIAL: np.linalg.norm([7, 8, 5]) / 6e3,
    GUIDE: np.hypot(39, 39) / 6e3,
    POCKET: np.hypot(36, 2.5) / 6e3,
}
ROOM = {key: 3 * std for key, std in STD.items()}


def coded(case):
    """At -1 and +1 on the first levels of Chen's study."""
    x = np.array([case.clearance.radial_mm, case.clearance.guide_mm, case.clearance.pocket_mm])
    return (x - [0.02, 0.15, 0.3]) / [0.005, 0.05, 0.05]


def bowl(case):
    """Every response is least at coded (-0.6, 0.4, -0.8): 0.017, 0.17 and 0.26 mm."""
    depth = ((coded(case) - [-0.6, 0.4, -0.8]) ** 2).sum()
    return {IMPACT: 150 + 20 * depth, WHIRL: 0.5 + 0.05 * depth, POWER: 400 + 10 * depth}


def planned(case, **keys):
    """Without the stages that follow the confirmation, unless `keys` ask for them."""
    keys = {"compare": {}, "uncertain": {}} | keys
    return case.with_values({f"study.{key}": value for key, value in keys.items()})


def of_guide(case, **keys):
    return planned(case, **{"factors": {GUIDE: [0.1, 0.2]}, "minimize": [IMPACT]} | keys)


def page(study, folder):
    """The report of the study, after a trip through its files."""
    save_study(study, folder)
    write_study_report(open_study(folder), folder / "report.html")
    return (folder / "report.html").read_text(encoding="utf-8")
