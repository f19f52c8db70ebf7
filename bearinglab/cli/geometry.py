"""bearinglab geometry"""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

from bearinglab.cli.common import JsonFlag, SetOption, emit_json, print_table, progress_bar, warn
from bearinglab.cli.unused import name_unused


def command(
    design: Annotated[
        str,
        typer.Argument(metavar="DESIGN.toml", help="A design file, or a designation such as NU202 or 6200."),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the front, a drawing, a case file and a page.")
    ] = None,
    compare: Annotated[
        int | None,
        typer.Option(
            metavar="SEEDS", min=1, max=1000, help="Also compare the algorithms over this many seeds."
        ),
    ] = None,
    changes: SetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Find the rollers or balls that give an envelope the most capacity and film."""
    from bearinglab.files.geometry_problems import load_geometry_problem
    from bearinglab.files.output import check_writable
    from bearinglab.optimize.geometry import optimize_geometry
    from bearinglab.report.geometry.tables import comparison_table, geometry_tables, headline

    problem = load_geometry_problem(design, changes or ())
    written = []
    if out:
        from bearinglab.report.geometry.page import FILES, write_geometry

        written = [out / name for name in FILES]
        check_writable(*written)
    if compare:
        with progress_bar("Comparing") as progress:
            result = optimize_geometry(problem, compare=compare, progress=progress)
    else:
        result = optimize_geometry(problem)
    if out:
        write_geometry(out, result, result.comparison)
    name_unused(problem.usage())
    if as_json:
        emit_json(result.as_dict() | {"files": [str(path) for path in written]})
    else:
        for title, headings, rows in [
            *geometry_tables(result),
            *([comparison_table(result.comparison)] if result.comparison else []),
        ]:
            print_table(headings, rows, title)
        print(textwrap.fill(headline(result), 100))
        if written:
            print(f"Wrote {', '.join(path.name for path in written)} in {out}")
    for message in result.warnings:
        warn(message)
