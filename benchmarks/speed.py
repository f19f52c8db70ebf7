"""This checkout's processor time against that of another, and its mass scaling against the full model.

Run: python benchmarks/speed.py OTHER_CHECKOUT [slow] [revolution] [stalling] [accuracy]
To get another checkout: git worktree add ../released 3442aa0
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from bearinglab.dynamics import simulate_all
from bearinglab.files import load_case

ROOT = Path(__file__).parent.parent
CHEN, NU215 = "examples/chen2022.toml", "examples/nu215.toml"  # each checkout runs its own
SLOW = "operation.inner_speed_rpm=600"
COLD = """
bearing = { bore_mm = 15, outer_diameter_mm = 35, width_mm = 11 }
lubricant = { name = "ISO VG 320", temperature_C = 0 }
operation = { inner_speed_rpm = 1500, radial_load_N = 1000 }
"""


def lengths(settling: float, measured: float) -> list[str]:
    return [f"simulation.settle_revolutions={settling}", f"simulation.revolutions={measured}"]


def command(checkout: Path, case: str, *changes: str) -> tuple[float, dict]:
    """The processor seconds of a whole `simulate`, from start to exit, and its result."""
    words = [sys.executable, "-m", "bearinglab", "simulate", str(case), "--json"]
    words += [f"--set={change}" for change in changes]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(
        words, cwd=checkout, env=os.environ | {"PYTHONPATH": str(checkout)}, capture_output=True, check=True
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, json.loads(done.stdout)


def slow(other: Path) -> None:
    theirs = command(other, NU215, SLOW)[0]
    print(f"NU215 at 600 r/min: {theirs:.1f} s before")
    for label, changes in (("by default", []), ("at a precision of 3 %", ["simulation.precision_pct=3"])):
        ours = [command(ROOT, NU215, SLOW, f"simulation.seed={seed}", *changes)[0] for seed in range(6)]
        print(f"Now, {label}: {np.round(ours, 1)} s for six seeds, {theirs / np.mean(ours):.1f} times faster")


def revolution(other: Path) -> None:
    costs = [
        [
            command(checkout, CHEN, *lengths(60, 1001))[0] - command(checkout, CHEN, *lengths(60, 1))[0]
            for checkout in (other, ROOT)
        ]
        for _ in range(7)
    ]
    theirs, ours = np.median(costs, axis=0)
    print(f"A revolution of Chen's bearing, 2.5 ms long: {theirs:.2f} ms before, {ours:.2f} ms now")
    print(f"The median ratio of the seven pairs is {np.median([new / old for old, new in costs]):.2f}")


def stalling(_: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (cold := Path(folder, "cold.toml")).write_text(COLD)
        for name, case, changes in (
            ("Chen's bearing at 30 r/min", CHEN, ["operation.inner_speed_rpm=30"]),
            ("A 15 mm bearing in ISO VG 320 at 0 C", str(cold), []),
        ):
            seconds, result = command(ROOT, case, *changes)
            print(f"{name}: {seconds:.0f} s, {result['revolutions']:g} revolutions.", *result["warnings"])


def accuracy(_: Path) -> None:
    def responses(*changes: str) -> pd.DataFrame:
        cases = [load_case(ROOT / NU215, [SLOW, f"simulation.seed={seed}", *changes]) for seed in range(6)]
        return pd.DataFrame(run.responses for run in simulate_all(cases))

    full = "simulation.full_model=true"
    for label, usual, reference in (
        ("default lengths", [], [full]),
        ("long runs", lengths(10, 450), [full, *lengths(10, 450), "simulation.tolerance=0.1"]),
    ):
        ours, theirs = responses(*usual), responses(*reference)
        change = 100 * (ours - theirs) / theirs.mean()
        print(f"NU215 at 600 r/min over the full model, in %, six seeds, {label}")
        print(change.agg(["mean", "sem"]).T.round(1).assign(full_model=theirs.mean()).dropna().to_string())


if __name__ == "__main__":
    released = Path(sys.argv[1]).resolve()
    for each in (released, ROOT):
        command(each, CHEN, *lengths(0, 1))  # compiles
    for part in (slow, revolution, stalling, accuracy):
        if part.__name__ in sys.argv or len(sys.argv) == 2:
            part(released)
            sys.stdout.flush()
