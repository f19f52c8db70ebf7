"""What the README's study and its drawing cost: python benchmarks/study.py [--against CHECKOUT] [--out NEW_FOLDER]

The kernel is compiled first, and that is not counted. Both commands then run on two workers, and once more with every
run stored. With a checkout of another version, the same is measured there.
Processor time and memory need a POSIX system.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from bearinglab.cli.common import print_table

ROOT = Path(__file__).resolve().parent.parent


def timed(checkout: Path, cache: Path, *arguments: str) -> tuple[dict[str, Any], list[float]]:
    """A command's JSON, and its wall time, processor time and peak memory."""
    began = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", "bearinglab", *arguments, "--json"],
        cwd=checkout,
        env=os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(checkout)},
        stdout=subprocess.PIPE,
    ) as process:
        result = json.load(process.stdout)
        _, status, used = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"bearinglab {arguments[0]} failed in {checkout}: {result}")
    peak = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return result, [time.perf_counter() - began, used.ru_utime + used.ru_stime, peak]


def both(checkout: Path, cache: Path, out: Path) -> list[Any]:
    """The runs made, and the wall time, processor time and peak memory of the two commands together."""
    study, first = timed(checkout, cache, "study", "examples/chen2022.toml", f"--out={out}", "--workers=2")
    drawing, second = timed(checkout, cache, "tolerance", str(out), "--workers=2")
    for name, gain in drawing.get("gains", {}).items():
        print(
            f"{name}: {gain['study_pct']:+.1f} % in the study, {gain['simulated_pct']:+.1f} % in the drawing's bearings"
        )
    made = sum(result["runs"]["total"] - result["runs"]["reused"] for result in (study, drawing))
    return [made, first[0] + second[0], first[1], second[1], first[1] + second[1], max(first[2], second[2])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="a checkout of another version")
    parser.add_argument("--out", type=Path, metavar="NEW_FOLDER", help="keep the results there")
    options, rows = parser.parse_args(), {}
    with tempfile.TemporaryDirectory() as empty:
        out, cache = (options.out or Path(empty)).resolve(), Path(empty) / "cache"
        checkouts = {"this version": ROOT} | (
            {"other version": options.against.resolve()} if options.against else {}
        )
        for name, checkout in checkouts.items():
            timed(checkout, cache, "simulate", "examples/chen2022.toml")
            rows[name] = both(checkout, cache, out / name)
            rows[f"{name}, runs stored"] = both(checkout, cache, out / name)
    print_table(
        [
            "",
            "runs",
            "wall, s",
            "study, processor s",
            "tolerance, processor s",
            "both, processor s",
            "peak, MB",
        ],
        [[name, *row] for name, row in rows.items()],
        digits=3,
    )
    if options.against:
        share = rows["this version"][4] / rows["other version"][4]
        print(f"This version takes {share:.2f} of the other's processor time.")


if __name__ == "__main__":
    main()
