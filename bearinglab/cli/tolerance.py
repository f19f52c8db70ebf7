"""bearinglab tolerance"""

import re
import textwrap
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bearinglab.cli.common import JsonFlag, SetOption, WorkersOption, emit_json, print_table, warn
from bearinglab.cli.options.ranges import parse_named, parse_number, parse_range
from bearinglab.cli.options.runs import SchedulerOption, open_runner
from bearinglab.cli.unused import name_unused
from bearinglab.errors import InputError, suggest

if TYPE_CHECKING:
    from bearinglab.study import Tolerancing
    from bearinglab.tolerance import TolerancePlan

_DESIGNS = {name: name for name in ("optimum", "baseline", "alternative1", "alternative2")}
_DESIGNS |= {"recommended": "optimum", "1": "alternative1", "2": "alternative2"}


def command(
    context: typer.Context,
    study_dir: Annotated[Path, typer.Argument(help="The folder that `bearinglab study --out` wrote.")],
    design: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The study's design to draw: optimum (or recommended), baseline, alternative1 or alternative2 "
            "(or 1 or 2). Default: the one that the study recommends.",
        ),
    ] = None,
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
    plan = _plan(settings, overrides or [], design, window, limit)

    from bearinglab.files.output import check_writable
    from bearinglab.report.tolerance.page import FILES, design_in, files_in, write_tolerances
    from bearinglab.study import find_tolerances, open_study

    study = open_study(study_dir)
    folder = study_dir.parent if study_dir.is_file() else study_dir
    if out and (out / "study.nc").exists() and not out.samefile(folder):
        raise InputError(
            f"--out {out}: holds another study, whose drawing would be replaced. Write to another folder."
        )
    target, study_file = out or folder, study_dir.name if study_dir.is_file() else "study.nc"
    check_writable(*files_in(target, study_file))
    sheet = target / "drawing.html"
    was_drawn, earlier = sheet.exists(), design_in(sheet)
    with open_runner(folder, workers, scheduler, context.obj) as runner:
        result = find_tolerances(study, plan, runner)
        written = write_tolerances(result, target, study_file)
    warnings = list(result.warnings)
    # A drawing of the first release does not say its design, which is the default unless one was chosen.
    if was_drawn and earlier != result.around and (earlier or plan.windows.around):
        warnings.append(_replaced(target, earlier, result.around))
    if json:
        # Released scripts find report.html in this list, so it stays there when it is the study's page.
        files = [str(target / name) for name in FILES]
        emit_json(result.as_dict() | {"runs": asdict(runner.counts), "files": files, "warnings": warnings})
    else:
        _print(result, written)
    name_unused(result.inputs)
    for message in warnings:
        warn(message)


def _replaced(folder: Path, earlier: str | None, around: str) -> str:
    from bearinglab.tolerance.wording import DESIGNS

    if earlier not in DESIGNS:
        return (
            f"The drawing of {DESIGNS[around]} has replaced an earlier drawing in {folder}. "
            "To keep several, give each its own folder with --out."
        )
    return (
        f"The drawing of {DESIGNS[around]} has replaced that of {DESIGNS[earlier]} in {folder}. To have both, "
        f'run again with --design {earlier} --out "{folder / earlier}". Its runs are stored.'
    )


def _plan(
    path: Path | None,
    overrides: list[str],
    design: str | None,
    windows: list[str] | None,
    limits: list[str] | None,
) -> "TolerancePlan":
    from bearinglab.files.toml import read_toml, with_overrides
    from bearinglab.schema import with_keys
    from bearinglab.tolerance import TolerancePlan

    changes: dict[str, object] = {}
    if design is not None:
        name = re.sub(r"[\s_-]", "", design.casefold())
        if name not in _DESIGNS:
            raise InputError(f"--design: no design is called '{design}'. {suggest(name, _DESIGNS)}")
        changes["windows.around"] = _DESIGNS[name]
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
        words.gain_table,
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
