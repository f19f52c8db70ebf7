"""The phrases around a study's answer, for the report and the terminal alike."""

import math
from collections.abc import Mapping
from typing import Any

from bearinglab.bearing.points import point_names
from bearinglab.report.rendering import number
from bearinglab.study import Change, Estimate, Study
from bearinglab.study.answer import robustness_text
from bearinglab.study.names import noun, own_conditions
from bearinglab.study.robustness import Robustness
from bearinglab.study.rounds import AGREEMENT_PCT
from bearinglab.study.side_effects import main_point

VERDICTS = {"better": "better", "worse": "worse", "within_noise": "within the noise"}


def verdict(study: Study, name: str) -> tuple[str, str]:
    """The optimum's verdict on one response in words, and its tone, for a colour."""
    return verdicts(study, "optimum", study.changes, study.robustness)[name]


def verdicts(
    study: Study, kind: str, changes: Mapping[str, Change], robustness: Mapping[str, Robustness]
) -> dict[str, tuple[str, str]]:
    """As `verdict`, for each response of any design. No gain has a good tone while the answer skids."""
    found, ignored = {}, study.immaterial_in(kind)
    for name, change in changes.items():
        text, tone = VERDICTS[change.verdict], str(change.verdict)
        if name in ignored:
            text, tone = "immaterial", "within_noise"
        elif name in robustness and change.verdict != "worse":
            text = robustness_text(robustness[name])
            tone = {"holds": "better", "no_gain": "within_noise"}.get(robustness[name].verdict, "depends")
        found[name] = text, "within_noise" if study.skids and tone == "better" else tone
    return found


def set_aside(study: Study) -> list[str]:
    return [
        f"The {noun(name)} is {reason}. It did not affect the choice."
        for name, reason in study.set_aside.items()
    ]


def how_sure(study: Study) -> str:
    before, after = (next(iter(design.confirmed.values())).runs for design in (study.baseline, study.optimum))
    if not study.changes:
        return f"The baseline's figures are the means of {before} runs, on seeds that the search did not use."
    runs = (
        f"{before} runs of each design"
        if before == after
        else f"{before} and {after} runs of the two designs"
    )
    errors = [
        abs(e) for name, e in study.optimum.error_pct.items() if e is not None and name not in study.set_aside
    ]
    agreement = ""
    if errors and max(errors) <= AGREEMENT_PCT:
        most = max(math.ceil(10 * max(errors)), 1) / 10
        agreement = f" The optimum's are within {most:g} % of the surfaces' prediction."
    elif errors:
        agreement = f" The optimum's are not within {AGREEMENT_PCT:g} % of the surfaces' prediction."
    return f"These figures come from {runs}, on seeds that the search did not use.{agreement}"


def scope(study: Study) -> str:
    """What the answer rests on, and what it is not."""
    text = f"The study is for {duty(study)}, with a model that has not been validated by experiment."
    if study.plan.simulator:
        text = f"The study is for {duty(study)}, with the simulator {study.plan.simulator} {study.model_version}."
    if any(key.startswith("clearance.") for key in study.factors):
        text += f" The clearances are totals {_clearances_hold(study)}."
        text += " `bearinglab tolerance` gives the sizes to manufacture."
    return text


def _clearances_hold(study: Study) -> str:
    case = study.case
    if case.clearance.state == "unmounted":
        return "in the unmounted bearing at 20 C"
    if "running_radial_mm" in study.runs and any(point.changes() for point in study.operating_points):
        return f"in the bearing as it runs in the case's own conditions, {own_conditions(case)}"
    return "in the running bearing"


def point_labels(study: Study) -> list[str]:
    return point_names(study.operating_points) if study.case.study.operating_points else ["value"]


def at_main_point(study: Study) -> str:
    """For what shows only the operating point of the largest weight."""
    return f" at {point_labels(study)[main_point(study.plan)]}" if len(study.operating_points) > 1 else ""


def duty(study: Study) -> str:
    """The conditions for which the answer holds."""
    points = study.operating_points
    if len(points) > 1:
        how = "weighted mean over" if study.plan.combine == "mean" else "worst of"
        return f"the {how} {len(points)} operating points"
    operation = study.case.with_values(study.optimum.factors | points[0].changes()).operation
    outer = f" (outer ring {operation.outer_speed_rpm:,.6g})" if operation.outer_speed_rpm else ""
    return f"{operation.inner_speed_rpm:,.6g} r/min{outer} and {operation.radial_load_N:,.6g} N"


def plus_minus(found: Estimate, between: str = " \N{PLUS-MINUS SIGN} ") -> str:
    """The mean and half its interval, which gets two digits."""
    half = found.ci95[1] - found.mean
    if half <= 1e-9 * abs(found.mean):
        return number(found.mean, 5)
    decimals = min(max(1 - math.floor(math.log10(half)), 0), 12)
    return f"{found.mean:.{decimals}f}{between}{half:.{decimals}f}"


def change_text(change: Change, between: str = " \N{PLUS-MINUS SIGN} ") -> str:
    if change.change_pct is None or change.change_ci95_pct is None:
        return f"{change.difference:+.3g}{between}{change.ci95[1] - change.difference:.2g}"
    half = change.change_ci95_pct[1] - change.change_pct
    if half < 1e-9:  # a closed form has no scatter
        return f"{change.change_pct:+.2f} %"
    decimals = 1 if half >= 0.5 else 2 if half >= 0.01 else 3
    return f"{change.change_pct:+.{decimals}f}{between}{half:.{decimals}f} %"


def exact(value: Any) -> str:
    """An input, as it would be typed."""
    if isinstance(value, dict):
        return "; ".join(f"{key} = {exact(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(exact, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.8g}" if isinstance(value, float) else str(value)
