"""The heat balance at catalogue bearings' reference conditions, and what a balanced run costs.

Run: python benchmarks/heat.py CATALOGUE.csv
The file needs the columns designation, d_mm, D_mm, B_mm, C_N, C0_N and reference_rpm. It exits 1 if a target is missed.
The default cooling is ISO 15312's, so the table shows consistency with that standard. It is no validation.
"""

import argparse
import csv
import sys
import time
from pathlib import Path

from bearinglab import Case, load_case, rate, simulate

EXAMPLES = Path(__file__).parent.parent / "examples"
OUTER_RING_C, DIFFERENCE_K, MOST_COST = (60, 80), (2, 12), 2.5
_KEYS = {
    "bore_mm": "d_mm", "outer_diameter_mm": "D_mm", "width_mm": "B_mm", "dynamic_capacity_N": "C_N",
    "static_capacity_N": "C0_N", "roller_diameter_mm": "roller_diameter_mm", "pitch_diameter_mm": "pitch_diameter_mm",
}  # fmt: skip


def reference_case(row: dict[str, str]) -> Case:
    """ISO 15312's conditions: 0.05 C0, ISO VG 32, 20 C around it, and no oil flow."""
    return Case.from_dict(
        {
            "bearing": {key: float(row[column]) for key, column in _KEYS.items() if row.get(column)},
            "lubricant": {"name": "ISO VG 32"},
            "operation": {
                "inner_speed_rpm": row["reference_rpm"],
                "radial_load_N": 0.05 * float(row["C0_N"]),
            },
            "thermal": {"balance": True},
            "simulation": {"precision_pct": 10},
        }
    )


def at_reference(rows: list[dict[str, str]]) -> bool:
    print(
        f"{'':<8}{'rate':>28}{'simulate':>28}\n{'':<8}"
        + f"{'loss, W':>10}{'outer, C':>9}{'inner, +K':>10}"[1:] * 2
    )
    found: dict[str, list[tuple[float, float]]] = {"rate": [], "simulate": []}
    for row in rows:
        line, case = f"{row['designation']:<8}", reference_case(row)
        for name, command in (("rate", rate), ("simulate", simulate)):
            fields = command(case).as_dict()
            outer, inner = (fields["temperatures_C"][ring] for ring in ("outer_ring", "inner_ring"))
            found[name].append((outer, inner - outer))
            line += f"{sum(fields['heat_W'].values()):>9.0f}{outer:>9.1f}{inner - outer:>10.2f}"
        print(line, flush=True)
    met = True
    for name, pairs in found.items():
        columns = zip(
            ("outer ring", "difference"), zip(*pairs, strict=True), (OUTER_RING_C, DIFFERENCE_K), strict=True
        )
        for what, values, (low, high) in columns:
            within = sum(low <= value <= high for value in values)
            met &= within == len(values)
            print(
                f"{name}, {what}: {min(values):.2f} to {max(values):.2f}; "
                f"{within} of {len(values)} within {low} to {high}"
            )
    return met


def cost() -> bool:
    """Against a plain run at the temperature and the clearances that the balance found, over the same seeds."""
    met = True
    for name in ("chen2022", "nu215", "aero-118"):
        balanced = load_case(EXAMPLES / f"{name}.toml", ["thermal.balance=true"])
        fields = simulate(balanced).as_dict()
        plain = balanced.with_values(
            {f"clearance.{key}_mm": value for key, value in fields["running_clearances_mm"].items()}
            | {"lubricant.temperature_C": fields["temperatures_C"]["oil"]}
            | {"thermal.balance": False, "clearance.state": "running"}
        )
        seconds = [0.0, 0.0]
        for seed in range(4):
            for index, case in enumerate((plain, balanced)):
                began = time.process_time()
                simulate(case.with_values({"simulation.seed": seed}))
                seconds[index] += time.process_time() - began
        met &= seconds[1] <= MOST_COST * seconds[0]
        print(
            f"{name}: a balanced run costs {seconds[1] / seconds[0]:.2f} times a plain one of {seconds[0] / 4:.2f} s"
        )
    return met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("catalogue", type=Path)
    with parser.parse_args().catalogue.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    sys.exit(not all([at_reference(rows), cost()]))


if __name__ == "__main__":
    main()
