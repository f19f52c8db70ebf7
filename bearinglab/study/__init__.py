"""The workflows that join the stages: study, sweep and tolerancing."""

from bearinglab.runs.runner import Runner
from bearinglab.study.all_points import AllPoints, simulate_points
from bearinglab.study.estimates import Change, Estimate
from bearinglab.study.result import Study
from bearinglab.study.robustness import Robustness
from bearinglab.study.rounds import AsMade, Design
from bearinglab.study.skidding import least_load
from bearinglab.study.study_file import open_study, save_study
from bearinglab.study.sweep import run_sweep
from bearinglab.study.sweep_result import Sweep, sweep_case
from bearinglab.study.tolerancing import Tolerancing, find_tolerances
from bearinglab.study.workflow import run_study

__all__ = [
    "AllPoints",
    "AsMade",
    "Change",
    "Design",
    "Estimate",
    "Robustness",
    "Runner",
    "Study",
    "Sweep",
    "Tolerancing",
    "find_tolerances",
    "least_load",
    "open_study",
    "run_study",
    "run_sweep",
    "save_study",
    "simulate_points",
    "sweep_case",
]
