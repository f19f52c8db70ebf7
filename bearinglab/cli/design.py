"""`bearinglab design`: a run sheet."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bearinglab.cli.common import JsonFlag, emit_json, print_table, warn
from bearinglab.cli.options.columns import names
from bearinglab.cli.options.fit_flags import CategoricalOption

if TYPE_CHECKING:
    from bearinglab.commands.design import RunSheet


def command(
    factor: Annotated[
        list[str],
        typer.Option(
            metavar="NAME=LOW:HIGH",
            help="A factor and its -1 and +1 levels, or a category as NAME=A,B,C. Give up to 8.",
        ),
    ],
    categorical: CategoricalOption = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the run sheet: .csv or .xlsx.")
    ] = None,
    kind: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="A central composite (rotatable, face-centred, inscribed, orthogonal, orthogonal-blocks), "
            "factorial, box-behnken or latin-hypercube.",
        ),
    ] = "rotatable",
    alpha: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="A central composite with this star distance.")
    ] = None,
    centre_runs: Annotated[
        int | None,
        typer.Option(
            "--centre-runs",
            "--center-runs",
            help="Centre runs, at each level of a category. Default: 6; factorial: 4; Box-Behnken: 3 to 6.",
        ),
    ] = None,
    runs: Annotated[
        int | None, typer.Option(help="Points of a Latin hypercube, or corners of a fractional factorial.")
    ] = None,
    blocks: Annotated[
        int, typer.Option(min=1, max=100, help="Split the runs over days, batches or rigs.")
    ] = 1,
    replicates: Annotated[int, typer.Option(help="Make every run this many times.")] = 1,
    responses: Annotated[
        list[str] | None, typer.Option(metavar="Y,Z", help="Add an empty column for each response.")
    ] = None,
    randomize: Annotated[bool, typer.Option(help="Shuffle the runs within each block.")] = True,
    seed: Annotated[
        int, typer.Option(min=0, max=2**32 - 1, help="Seed of the order and of a hypercube.")
    ] = 0,
    as_json: JsonFlag = False,
) -> None:
    """Write a design of experiments as a run sheet in natural units."""
    from bearinglab.cli.options.factor_flags import read_factors
    from bearinglab.cli.options.sheets import check_sheet, write_sheet
    from bearinglab.commands import make_run_sheet

    check_sheet(out)
    sheet = make_run_sheet(
        read_factors(factor, categorical),
        kind,
        alpha=alpha,
        centre_runs=centre_runs,
        runs=runs,
        blocks=blocks,
        replicates=replicates,
        responses=names("--responses", responses),
        randomize=randomize,
        seed=seed,
    )
    if out:
        write_sheet(out, sheet.table())
    for message in sheet.warnings:
        warn(message)
    if as_json:
        emit_json(sheet.as_dict())
    else:
        _print(sheet, out)


def _print(sheet: "RunSheet", out: Path | None) -> None:
    design = sheet.design
    counts = ", ".join(f"{count} {name}" for name, count in sheet.point_counts.items())
    star = f", alpha {design.alpha:.5g}" if design.alpha else ""
    print(f"{design.kind[0].upper()}{design.kind[1:]}{star}: {len(design)} runs ({counts})\n")
    if not out or len(design) <= 50:
        runs = design.table()
        print_table(list(runs.columns), runs.itertuples(index=False), digits=8)
    if out:
        print(f"Wrote {out}. Fill in the responses, then run:")
        print("  bearinglab fit", *map(_quoted, [out, *_fit_flags(sheet)]))


def _fit_flags(sheet: "RunSheet") -> list[str]:
    factors = sheet.design.factors
    flags = [
        "--factors",
        ",".join(f.name for f in factors),
        "--responses",
        ",".join(sheet.responses) or "NAMES",
    ]
    if numbered := [f.name for f in factors if any(character.isdigit() for character in "".join(f.levels))]:
        flags += ["--categorical", ",".join(numbered)]
    if sheet.model != "quadratic":
        flags += ["--model", sheet.model]
    if sheet.blocks > 1:
        flags += ["--block", "block"]
    return flags


def _quoted(argument: object) -> str:
    text = str(argument)
    return text if all(c.isalnum() or c in "_-.,/" for c in text) else f'"{text}"'
