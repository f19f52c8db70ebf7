"""A default study and its tolerances, on one core: python benchmarks/tolerance.py NEW_FOLDER [EXAMPLE ...]"""

import sys
import time
from pathlib import Path

from bearinglab import load_case
from bearinglab.cli.common import print_table
from bearinglab.dynamics import simulate
from bearinglab.report.tolerance.page import write_tolerances
from bearinglab.report.tolerance.words import summary
from bearinglab.study import Runner, find_tolerances, run_study, save_study
from bearinglab.tolerance.wording import option_text

EXAMPLES = Path(__file__).parent.parent / "examples"


def measure(name: str, folder: Path) -> list[object]:
    case = load_case(EXAMPLES / f"{name}.toml")
    simulate(case.with_values({"simulation.revolutions": 1, "simulation.settle_revolutions": 1}))  # compiles
    with Runner(folder, workers=1) as runner:
        began = time.process_time()
        study = run_study(case, runner)
        studied = time.process_time()
        result = find_tolerances(study, runner=runner)
        share = (time.process_time() - studied) / (studied - began)
    save_study(study, folder)
    write_tolerances(result, folder)
    print(name, *summary(result), sep="\n", end="\n\n", flush=True)
    revolutions = round(study.runs["total_revolutions"].sum()), round(result.forecast.survey.spent)
    good = result.trial and result.trial.good
    return [name, option_text(result.drawing), result.production.yield_pct, good, *revolutions, share]


def main(out: str, *names: str) -> None:
    rows = [measure(name, Path(out) / name) for name in names or ("chen2022", "nu215")]
    headings = [
        "bearing",
        "drawing",
        "forecast, %",
        "good of 30",
        "study, rev",
        "tolerance, rev",
        "time ratio",
    ]
    print_table(headings, rows, digits=4)


if __name__ == "__main__":
    main(*sys.argv[1:])
