"""bearinglab study"""

import sys
import textwrap
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bearinglab.cli.common import JsonFlag, SetOption, WorkersOption, emit_json, print_table, warn
from bearinglab.cli.options.runs import SchedulerOption, open_runner
from bearinglab.cli.unused import name_unused
from bearinglab.errors import InputError

if TYPE_CHECKING:
    from bearinglab.bearing import Case
    from bearinglab.dynamics import Simulator
    from bearinglab.study import Study

_SLOW_MINUTES = 3


def command(
    context: typer.Context,
    case_file: Annotated[Path, typer.Argument(metavar="CASE.toml", help="The case file.")],
    out: Annotated[
        Path,
        typer.Option(metavar="DIR", help="Folder for the results. Runs already stored there are reused."),
    ] = Path("results"),
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    overrides: SetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Find better clearances for a bearing, and confirm them by simulation."""
    from bearinglab.files.damaged import shelve_if_damaged
    from bearinglab.files.output import check_writable
    from bearinglab.files.toml import load_case
    from bearinglab.report.study.page import write_study_report
    from bearinglab.study import open_study, run_study, save_study
    from bearinglab.study.study_file import FILES

    case = load_case(case_file, overrides or ())
    files = [out / name for name in ("report.html", *FILES)]
    with open_runner(out, workers, scheduler, context.obj) as runner:
        seconds = _preview(case_file, case, runner.simulator)
        if shelved := shelve_if_damaged(files[1], open_study):
            warn(f"{files[1]} was damaged, and is made again. The damaged file is kept as {shelved.name}.")
        check_writable(*files)
        if not scheduler:
            _note_if_slow(seconds, workers)
        study = run_study(case, runner)
        save_study(study, out)
        write_study_report(study, files[0])
    counts, warnings = runner.counts, list(study.warnings)
    if (drawing := out / "drawing.csv").exists():
        warnings.append(f"{drawing} was made before this study. Run `bearinglab tolerance` again.")
    if as_json:
        written = [str(path) for path in files]
        emit_json({"runs": asdict(counts), **study.as_dict(), "warnings": warnings, "files": written})
    else:
        _print_answer(study)
    # The warnings make sense only after the answer.
    sys.stdout.flush()
    for message in warnings:
        warn(message)
    if not as_json:
        print(
            f"{counts.total} runs, {counts.reused} reused, {counts.failed} failed. The report is {files[0]}"
        )


def _preview(case_file: Path, case: "Case", simulator: "Simulator") -> float:
    """Check the study and name its unused inputs before the long wait. Returns its seconds on one core."""
    from bearinglab.study.inputs import study_inputs
    from bearinglab.study.plan import make_plan
    from bearinglab.study.workflow import expected_study_seconds

    try:
        plan, first = make_plan(case, simulator)
    except InputError as error:
        raise InputError(f"{case_file}: {error}", **error.details) from None
    name_unused(study_inputs(case, plan))
    return 0.0 if simulator.name else expected_study_seconds(case, plan, first)


def _note_if_slow(seconds: float, workers: int | None) -> None:
    from bearinglab.dynamics.batch import usable_cores

    minutes = seconds / 60 / min(workers or usable_cores(), usable_cores())
    if minutes > _SLOW_MINUTES:
        warn(
            f"this study will take roughly {minutes:.0f} minutes, unless its runs are stored. "
            "For a first look, set study.replicates=1, study.uncertain={} and study.compare={}.",
            "note",
        )


def _print_answer(study: "Study") -> None:
    from bearinglab.report.study import words
    from bearinglab.study.answer import answer
    from bearinglab.study.names import title

    before, after, between = study.baseline, study.optimum, " +/- "
    print(*(textwrap.fill(text, 110) for text in answer(study) + words.set_aside(study)), "", sep="\n")
    designs = study.designs
    factors = [
        [
            title(key),
            *(design.factors[key] for design in designs.values()),
            f"{bound.least:.4g} to {bound.most:.4g}",
            study.bounded_by.get(key, ""),
        ]
        for key, bound in study.plan.bounds.items()
    ]
    print_table(["factor", *designs, "bounds", "the optimum is held by"], factors, digits=8)
    headings = ["response", "baseline"]
    rows: dict[str, list[Any]] = {
        name: [title(name), words.plus_minus(found, between)] for name, found in before.confirmed.items()
    }
    if study.changes:
        headings += ["predicted", "optimum", "change", "verdict"]
    for name, change in study.changes.items():
        rows[name] += [after.predicted[name], words.plus_minus(after.confirmed[name], between)]
        rows[name] += [words.change_text(change, between), words.verdict(study, name)[0]]
    print_table(
        headings, rows.values(), "Means of bearings as made, with 95 % confidence intervals", digits=4
    )
    print(textwrap.fill(words.scope(study), 110))
    for key, label in (("factors", "levels"), ("bounds", "bounds"), ("uncertain", "ranges")):
        if value := study.assumed.get(f"study.{key}"):
            print(f"Assumed {label}:", *(words.exact(dict([item])) for item in value.items()), sep="\n  ")
