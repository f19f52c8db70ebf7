"""bearinglab sweep"""

import math
import re
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bearinglab.cli.common import JsonFlag, SetOption, WorkersOption, emit_json, print_table, warn
from bearinglab.cli.options.runs import SchedulerOption, open_runner
from bearinglab.cli.unused import name_unused
from bearinglab.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

_FORMS = "Write KEY=A,B,C or KEY=LOW:HIGH:COUNT or KEY=LOW:HIGH:COUNT:log."
_MOST_ROWS_PRINTED = 60
_MOST_VALUES = 1_000_000


def command(
    context: typer.Context,
    case_file: Annotated[Path, typer.Argument(metavar="CASE.toml", help="The case file.")],
    vary: Annotated[
        list[str], typer.Option(metavar="KEY=VALUES", help=f"A key to sweep. {_FORMS} Repeatable.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Folder for the results.")] = Path("sweep"),
    response: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="A response to print and plot. Default: slip, impact, whirl, power."
        ),
    ] = None,
    replicates: Annotated[int, typer.Option(min=1, max=1000, help="Runs of each point.")] = 1,
    slip_limit_pct: Annotated[float, typer.Option(help="Cage slip above this counts as skidding.")] = 2.0,
    all_points: Annotated[
        bool, typer.Option("--all-points", help="Run the grid at each of study.operating_points.")
    ] = False,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    overrides: SetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Simulate a case over a grid of any of its keys. A sweep over load gives the least load against skidding."""
    from bearinglab.files.damaged import shelve_if_damaged
    from bearinglab.files.netcdf import read_dataset
    from bearinglab.files.output import check_writable
    from bearinglab.files.toml import load_case
    from bearinglab.report.sweep.page import FILES, write_sweep
    from bearinglab.study import sweep_case
    from bearinglab.study.sweep_result import rows_of

    case, grid = load_case(case_file, overrides or ()), _grid(vary)
    shown = [name.strip() for item in response or () for name in item.split(",")]
    files = [out / name for name in FILES]
    if shelved := shelve_if_damaged(files[0], read_dataset):
        warn(f"{files[0]} was damaged, and is made again. The damaged file is kept as {shelved.name}.")
    check_writable(*files)
    with open_runner(out, workers, scheduler, context.obj) as runner:
        sweep = sweep_case(
            case,
            grid,
            runner,
            responses=shown,
            replicates=replicates,
            slip_limit_pct=slip_limit_pct,
            all_points=all_points,
        )
        write_sweep(out, sweep.data, sweep.responses, sweep.least_load)
    for message in sweep.warnings:
        warn(message)
    name_unused(sweep.inputs)
    if as_json:
        emit_json({"runs": asdict(runner.counts), **sweep.as_dict(), "files": [str(path) for path in files]})
        return
    if sweep.means[sweep.responses[0]].size <= _MOST_ROWS_PRINTED:
        headings = [*sweep.keys, *sweep.responses]
        print_table(headings, ([row[key] for key in headings] for row in rows_of(sweep.means)), digits=4)
    if sweep.least_load is not None and sweep.least_load["least_load_N"].size <= _MOST_ROWS_PRINTED:
        _print_least_load(sweep.least_load)
    counts = runner.counts
    print(f"{counts.total} runs, {counts.reused} reused, {counts.failed} failed.")
    print("Wrote", ", ".join(map(str, files)))


def _grid(options: list[str]) -> dict[str, list[Any]]:
    grid: dict[str, list[Any]] = {}
    for option in options:
        key, _, text = (part.strip() for part in option.partition("="))
        try:
            if not key or not text:
                raise ValueError(_FORMS)
            if key in grid:
                raise ValueError(f"{key} is given twice. List all its values in one --vary.")
            grid[key] = (
                _span(text) if ":" in text else [_value(v.strip()) for v in text.strip("[]").split(",")]
            )
        except ValueError as error:
            raise InputError(f"--vary {option}: {error}") from None
    return grid


def _value(text: str) -> Any:
    if re.fullmatch(r"0\d+", text):
        raise ValueError(
            "commas part the values. Write numbers with a decimal point, and no thousands separator."
        )
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text.strip("\"'")


def _span(text: str) -> list[float]:
    try:
        first, last, many, *scale = text.split(":")
        low, high, count = float(first), float(last), int(many)
    except ValueError:
        raise ValueError(f"{_FORMS} Numbers take a decimal point, and COUNT is whole.") from None
    if scale not in ([], ["log"]) or not math.isfinite(high - low):
        raise ValueError(_FORMS)
    if not 2 <= count <= _MOST_VALUES:
        raise ValueError(f"COUNT must be from 2 to {_MOST_VALUES:,}.")
    if scale and min(low, high) <= 0:
        raise ValueError("a log range needs LOW and HIGH above zero.")
    shares = (step / (count - 1) for step in range(count))
    values = (low * (high / low) ** s if scale else low * (1 - s) + high * s for s in shares)
    # Rounded, so that a finer grid meets the stored runs of a coarser one, and zero is zero.
    digits = 11 - math.floor(math.log10(min(low, high) if scale else max(abs(low), abs(high)) or 1))
    return [float(f"{round(value, digits):.12g}") + 0.0 for value in values]


def _print_least_load(least: "xr.Dataset") -> None:
    from bearinglab.study.sweep_result import rows_of

    keys = [str(key) for key in least["least_load_N"].dims]
    rows = [
        [*(row[key] for key in keys), row["least_load_N"], _bracket(row["skids_at_N"], row["rolls_at_N"])]
        for row in rows_of(least)
    ]
    title = f"Least load for a cage slip within {least.attrs['slip_limit_pct']:g} %"
    print_table([*keys, "least_load_N", "from the runs"], rows, title=title, digits=3)


def _bracket(skids: float, rolls: float) -> str:
    if math.isfinite(skids) and math.isfinite(rolls):
        return f"skids at {skids:.4g} N, rolls at {rolls:.4g} N"
    if math.isfinite(skids):
        return f"skids at {skids:.4g} N: sweep higher"
    if math.isfinite(rolls):
        return f"rolls at {rolls:.4g} N, the lowest load"
    return "failed"
