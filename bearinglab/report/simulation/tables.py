"""A run's responses in the groups in which an engineer reads them, each with what it means."""

import math

from bearinglab.case.roller_case import Case
from bearinglab.dynamics import RESPONSES, Run
from bearinglab.dynamics.schedule import BLOCK_REVOLUTIONS
from bearinglab.report.rendering import number

Row = tuple[str, str, str]
MAKERS = {"palmgren": "Palmgren's formula", "skf": "SKF's formula"}


def result_tables(case: Case, run: Run) -> dict[str, list[Row]]:
    """Under each heading, rows of a label, a value and a remark."""
    cage = case.cage

    def rows(**remarks: str) -> list[Row]:
        return [(RESPONSES[name], with_error(run, name), remark) for name, remark in remarks.items()]

    land = rows(
        land_force_N="", max_land_force_N="", land_wear_mm3_h=_wear_remark(case, run, "land_wear_mm3_h")
    )
    return {
        "Cage: forces, strength and wear": [
            *rows(
                impact_force_N=f"The hardest strike in {BLOCK_REVOLUTIONS} revolutions, on average",
                max_impact_force_N="Grows with the length of the run",
                bar_stress_MPa="Nominal bending stress under the impact force",
                cage_fatigue_safety=f"Against an endurance limit of {number(cage.endurance_limit_MPa)} MPa and a "
                f"strength of {number(cage.tensile_strength_MPa)} MPa. Below 1 the bars may break",
                pocket_wear_mm3_h=_wear_remark(case, run, "pocket_wear_mm3_h"),
            ),
            *(land if cage.guidance != "roller" else []),
        ],
        "Cage: motion": rows(
            whirl_deviation_ratio="How unevenly the cage's centre moves: 0 for a steady orbit",
            whirl_speed_ratio=f"The orbit: {run.orbit_type}",
            whirl_radius_mm="",
            cage_speed_rpm="",
            cage_slip_pct="How far the cage lags pure rolling",
        ),
        "Power and heat": [
            *rows(power_loss_W="Simulated"),
            *(
                (f"{MAKERS[maker]} (W)", number(watts), _compared(run.responses["power_loss_W"], watts))
                for maker, watts in run.estimates_W.items()
            ),
            _oil_row(case, run),
            *rows(
                shaft_power_W="", energy_residual_pct="A check of the integration: it should be well below 1"
            ),
        ],
        "Rollers and raceways": rows(
            max_roller_load_N="",
            max_contact_stress_MPa="",
            min_film_um="",
            roller_slip_pct="",
            smearing_W_mm2=f"Friction x pressure x slip speed, at its highest in {BLOCK_REVOLUTIONS} revolutions, "
            f"on average. The limit is {case.contact.smearing_limit_W_mm2:g}",
            max_tilt_mrad="",
            max_skew_mrad="",
        ),
        "Flanges": rows(max_flange_load_N="On one end of one roller", flange_heat_W="Part of the power loss"),
    }


def with_error(run: Run, name: str) -> str:
    """A response, with its standard error if the run has one."""
    value = run.responses[name]
    error = abs(value) * run.standard_errors_pct.get(name, 0) / 100
    if not error:
        return number(value)
    # To the error's second digit.
    decimals = min(max(1 - math.floor(math.log10(error)), 0), 6)
    return f"{value:.{decimals}f} \N{PLUS-MINUS SIGN} {error:.{decimals}f}"


def _wear_remark(case: Case, run: Run, name: str) -> str:
    if run.responses[name] == 0 and case.cage.wear_mm3_Nm > 0:
        return "No solid contact in this run"
    return "In proportion to cage.wear_mm3_Nm: use it to compare designs"


def _compared(simulated: float, estimate: float) -> str:
    return f"The simulated loss is {simulated / estimate:.2f} times this" if estimate > 0 else ""


def _oil_row(case: Case, run: Run) -> Row:
    remark = (
        "Give lubricant.flow_l_min to see it"
        if case.lubricant.flow_l_min is None
        else f"If {case.lubricant.flow_l_min:g} l/min of oil carries all the heat away"
    )
    if run.balance and case.lubricant.flow_l_min:
        remark = "From the inlet to the outlet, by the heat balance"
    return "Oil's temperature rise (K)", number(run.oil_temperature_rise_C, 3), remark
