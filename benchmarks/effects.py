"""The model's main effects beside those of Chen et al. 2022, its trends in skidding, its convergence and its losses.

Run: python benchmarks/effects.py [clearances] [conditions] [skidding] [convergence] [sources]
"""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bearinglab.bearing import Case
from bearinglab.doe import Factor
from bearinglab.dynamics import Run, simulate_all
from bearinglab.files import load_case
from bearinglab.surrogate import fit_surface

EXAMPLES = Path(__file__).parent.parent / "examples"
CHEN, NU215, AERO = (
    load_case(EXAMPLES / f"{name}.toml", ["simulation.settle_revolutions=40", "simulation.revolutions=200"])
    for name in ("chen2022", "nu215", "aero-118")
)
RESPONSES = ["impact_force_N", "whirl_deviation_ratio", "power_loss_W"]
Changes = Mapping[str, Any]


def runs(case: Case, variants: Sequence[Changes], seeds: int) -> pd.DataFrame:
    """Responses and losses by variant, each run with a seed of its own."""
    repeated = [changes for changes in variants for _ in range(seeds)]
    cases = [case.with_values({**changes, "simulation.seed": i}) for i, changes in enumerate(repeated)]
    rows = []
    for run in simulate_all(cases):
        assert isinstance(run, Run), run
        rows.append(run.responses | run.power_by_source_W | run.estimates_W | {"settled": run.settled})
    return pd.DataFrame(rows, index=np.repeat(range(len(variants)), seeds))


def show(title: str, table: pd.DataFrame, labels: Sequence[Any], columns: list[str]) -> None:
    means = table[columns].groupby(level=0).agg(["mean", "sem"] if table.index.has_duplicates else "mean")
    print(title, means.set_axis(labels).to_string(float_format="{:.4g}".format), "", sep="\n", flush=True)


def clearances() -> None:
    """The paper's own 20 points, simulated three times, and one fit for its responses and ours."""
    paper = pd.read_csv(EXAMPLES / "chen2022-runs.csv", comment="#")
    factors = [Factor(key.removeprefix("clearance."), *ends) for key, ends in CHEN.study.factors.items()]
    names = [factor.name for factor in factors]
    points = paper.rename(columns=lambda name: name.replace("_clearance", ""))[names]
    ours = runs(CHEN, points.add_prefix("clearance.").to_dict("records"), 3)
    sources = ["land", "pocket_oil", "pocket_friction", "rolling"]
    for label, table in (("Chen et al.", paper[RESPONSES]), ("bearinglab", ours[RESPONSES + sources])):
        rows = pd.DataFrame(index=["centre", *names, "standard error"])
        for response, y in table.items():
            fit = fit_surface(factors, points.loc[table.index], y)
            terms = [fit.coefficients_coded[term] for term in ("intercept", *names)]
            rows[response] = [*terms, fit.standard_errors_coded[names[0]]]
        print(label, rows.to_string(float_format="{:.4g}".format), "", sep="\n", flush=True)


def conditions() -> None:
    for key, values in (
        ("operation.inner_speed_rpm", (24000, 26000, 28000, 30000)),
        ("operation.radial_load_N", (1000, 1100, 1200, 1300, 1400, 1500)),
    ):
        show(key, runs(CHEN, [{key: value} for value in values], 8), values, RESPONSES)


def skidding() -> None:
    for name, case, load, speeds, inner_land, settle in (
        ("Chen", CHEN, 60, (12000, 6000, 24000), 38, 600),
        ("NU215", NU215, 200, (3000, 1500, 6000), 94.5, 400),
    ):
        variants: dict[str, Changes] = {
            f"{load} N, {speeds[0]} r/min": {},
            **{f"{speed} r/min": {"operation.inner_speed_rpm": speed} for speed in speeds[1:]},
            **{f"oil fraction {share}": {"lubricant.oil_fraction": share} for share in (0.002, 0.02)},
            "radial clearance -0.01 mm": {"clearance.radial_mm": -0.01},
            "one slice": {"simulation.slices": 1},
            "no flange friction": {"contact.flange_friction": 0},
            "roller-guided": {"cage.guidance": "roller"},
            "inner-guided": {"cage.guidance": "inner", "cage.land_diameter_mm": inner_land},
            "five times the load": {"operation.radial_load_N": 5 * load},
            "that, roller-guided": {"operation.radial_load_N": 5 * load, "cage.guidance": "roller"},
        }
        light = case.with_values(
            {
                "operation.radial_load_N": load,
                "operation.inner_speed_rpm": speeds[0],
                "simulation.settle_revolutions": settle,
                "simulation.revolutions": 30,
            }
        )
        table = runs(light, list(variants.values()), 1)
        show(name, table, list(variants), ["cage_slip_pct", "settled", "land", "drag", "rolling"])


def convergence() -> None:
    variants: dict[str, Changes] = {
        "as given": {},
        "a tenth of the tolerance": {"simulation.tolerance": 0.1},
        "four times the window": {"simulation.revolutions": 800},
        "the full model": {"simulation.full_model": True},
        "twice the slices": {"simulation.slices": 16},
    }
    columns = [*RESPONSES, "cage_slip_pct", "energy_residual_pct"]
    for name, case, seeds in (("Chen", CHEN, 8), ("NU215", NU215, 4)):
        show(f"Convergence, {name}", runs(case, list(variants.values()), seeds), list(variants), columns)


def sources() -> None:
    variants: dict[str, Changes] = {
        "as given": {},
        "oil fraction 0.003": {"lubricant.oil_fraction": 0.003},
        "rigid cage": {"cage.flexible": False},
    }
    for name, case in (("Chen", CHEN), ("NU215", NU215), ("aero-118", AERO)):
        means = runs(case, list(variants.values()), 2).groupby(level=0).mean().set_axis(list(variants))
        print(name, means.T.to_string(float_format="{:.4g}".format), "", sep="\n", flush=True)


if __name__ == "__main__":
    for part in (clearances, conditions, skidding, convergence, sources):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
