"""bearinglab tolerance"""

import textwrap
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bearinglab.cli.common import JsonFlag, SetOption, WorkersOption, emit_json, print_table, warn
from bearinglab.cli.options.ranges import parse_named, parse_number, parse_range
from bearinglab.cli.options.runs import SchedulerOption, open_runner
from bearinglab.cli.unused import name_unused
from bearinglab.errors import InputError

if TYPE_CHECKING:
    from bearinglab.study import Tolerancing
    from bearinglab.tolerance import TolerancePlan


def command(
    context: typer.Context,
    study_dir: Annotated[Path, typer.Argument(help="The folder that `bearinglab study --out` wrote.")],
    window: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CLEARANCE=LOW:HIGH", help="Your own running window in mm, for radial, guide or pocket."
        ),
    ] = None,
    limit: Annotated[
        list[str] | None,
        typer.Option(
            metavar="RESPONSE=VALUE",
            help="The worst value allowed. Default: the study's limit or the baseline's.",
        ),
    ] = None,
    settings: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.toml", help="Fits, temperatures and processes. --set works without it too."
        ),
    ] = None,
    overrides: SetOption = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the drawing and the report here. Default: STUDY_DIR."),
    ] = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    json: JsonFlag = False,
) -> None:
    """From a study to clearance windows, part tolerances and their yield."""
    plan = _plan(settings, overrides or [], window, limit)

    from bearinglab.files.output import check_writable
    from bearinglab.report.tolerance.page import FILES, write_tolerances
    from bearinglab.study import find_tolerances, open_study

    study = open_study(study_dir)
    folder = study_dir.parent if study_dir.is_file() else study_dir
    if out and (out / "study.nc").exists() and not out.samefile(folder):
        raise InputError(
            f"--out {out}: holds another study, whose report would be replaced. Write to another folder."
        )
    check_writable(*((out or folder) / name for name in FILES))
    with open_runner(folder, workers, scheduler, context.obj) as runner:
        result = find_tolerances(study, plan, runner)
        written = write_tolerances(result, out or folder)
    if json:
        files = list(map(str, written))
        emit_json(result.as_dict() | {"runs": asdict(runner.counts), "files": files})
    else:
        _print(result, written)
    name_unused(result.inputs)
    for message in result.warnings:
        warn(message)


def _plan(
    path: Path | None, overrides: list[str], windows: list[str] | None, limits: list[str] | None
) -> "TolerancePlan":
    from bearinglab.files.toml import read_toml, with_overrides
    from bearinglab.schema import with_keys
    from bearinglab.tolerance import TolerancePlan

    changes: dict[str, object] = {}
    for name, text in parse_named("--window", windows, "radial=0.015:0.025").items():
        clearance = name.casefold().removeprefix("clearance.").removesuffix("_mm")
        changes[f"windows.{clearance}_mm"] = parse_range(f"--window {name}", text)
    for name, text in parse_named("--limit", limits, "power_loss_W=420").items():
        changes[f"limits.{name}"] = parse_number(f"--limit {name}", text)
    data = with_overrides(read_toml(path) if path else {}, overrides)
    return TolerancePlan.from_dict(with_keys(data, changes), str(path or ""))


def _print(result: "Tolerancing", written: list[Path]) -> None:
    from bearinglab.report.tolerance import words

    print("\n".join(filter(None, [*words.summary(result), words.where_windows_hold(result)])), end="\n\n")
    for table in (
        words.option_table,
        words.window_table,
        words.end_table,
        words.change_table,
        words.part_table,
        words.imperfection_table,
        words.group_table,
        words.response_table,
    ):
        headings, rows = table(result)
        if rows:
            print_table(headings, rows)
    assumed = [
        f"{k}={words.setting_text(v)}" for k, v in result.assumed.items() if not k.startswith("check.")
    ]
    if assumed:
        print(textwrap.fill(f"Assumed (change with --set): {', '.join(assumed)}", 110), end="\n\n")
    print(f"Wrote {', '.join(map(str, written))}")
