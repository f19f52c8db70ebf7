"""The front's hypervolume against a dense grid's, and the CPU time of a large fit against its imports.

Run: python benchmarks/surfaces.py
"""

import contextlib
import io
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import moocore
import numpy as np
import pandas as pd

from bearinglab.cli import main as command_line
from bearinglab.doe import Region
from bearinglab.optimize import Goals, search_front
from bearinglab.surrogate import fit_surfaces

RUNS = Path(__file__).parent.parent / "examples" / "chen2022-runs.csv"
GRID, SEEDS, ROWS = 151, 5, 10_000
IMPORTS = (
    "import time, bearinglab.commands.fit, bearinglab.files.fits, bearinglab.surrogate.summary;"
    "print(time.process_time())"
)


def hypervolumes() -> None:
    table = pd.read_csv(RUNS, comment="#")
    factors, responses = list(table.columns[1:4]), list(table.columns[4:])
    surfaces = fit_surfaces(table, factors, responses, model={"impact_force_N": "linear"})
    region = Region.around(surfaces["power_loss_W"].factors, table)
    grid = np.stack(np.meshgrid(*np.linspace(region.lower, region.upper, GRID).T), axis=-1)
    costs = np.vstack(
        [np.column_stack([s(plane.reshape(-1, 3)) for s in surfaces.values()]) for plane in grid]
    )
    best = moocore.filter_dominated(costs)
    # The grid front's own worst values are the strictest fair reference point.
    nadir = best.max(axis=0)
    print(f"{'seed':<6}{'designs':>9}{f'% of a {GRID}^3 grid':>20}{'CPU, s':>9}")
    for seed in range(SEEDS):
        start = time.process_time()
        front = search_front(surfaces, Goals(minimize=responses), region, seed=seed)
        seconds = time.process_time() - start
        share = moocore.hypervolume(front.costs, ref=nadir) / moocore.hypervolume(best, ref=nadir)
        print(f"{seed:<6}{len(front):>9}{100 * share:>20.2f}{seconds:>9.2f}")


def fit_seconds(folder: Path, factor_count: int, model: str) -> float:
    """The whole `fit --json` command on synthetic runs, after its imports."""
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.uniform(-1, 1, (ROWS, factor_count))).add_prefix("x")
    factors = ",".join(table.columns)
    table["y"] = 10 + table.x0 + table.x1 * table.x2 + rng.normal(0, 0.1, ROWS)
    table.to_csv(path := folder / "runs.csv", index=False)
    start = time.process_time()
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            command_line(
                ["fit", str(path), "--factors", factors, "--responses", "y", "--model", model, "--json"]
            )
    except SystemExit as stop:
        if stop.code:
            raise
    return time.process_time() - start


def large_fits() -> None:
    imports = min(float(subprocess.check_output([sys.executable, "-c", IMPORTS])) for _ in range(2))
    print(f"\n{f'fit of {ROWS:,} rows':<24}{'CPU, s':>9}{f'over imports of {imports:.2f} s':>26}")
    with tempfile.TemporaryDirectory() as folder:
        for factor_count, model in ((3, "quadratic"), (8, "quadratic"), (8, "auto")):
            seconds = fit_seconds(Path(folder), factor_count, model)
            print(f"{f'{factor_count} factors, {model}':<24}{seconds:>9.2f}{seconds / imports:>26.2f}")


if __name__ == "__main__":
    hypervolumes()
    large_fits()
