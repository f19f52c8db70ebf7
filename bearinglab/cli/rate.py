"""bearinglab rate"""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

from bearinglab.cli.common import JsonFlag, SetOption, emit_json, print_table, warn
from bearinglab.cli.unused import name_unused
from bearinglab.errors import InputError


def command(
    case_file: Annotated[
        Path, typer.Argument(metavar="CASE.toml", help="A roller or a ball bearing's case.")
    ],
    reliability: Annotated[
        float,
        typer.Option(metavar="PERCENT", help="Also give the life that this share reaches, 90 to 99.95."),
    ] = 90.0,
    select: Annotated[
        bool,
        typer.Option(
            "--select",
            help="Choose the clearance group and the fits that the case leaves out, and rate the best.",
        ),
    ] = False,
    out: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Write a calculation record.")] = None,
    ross: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.toml", help="Write stiffness against speed, as a bearing element for ROSS."
        ),
    ] = None,
    changes: SetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Capacity, life, loads, stress, film, friction, stiffness and defect frequencies."""
    from bearinglab.bearing import rate, select_fits
    from bearinglab.bearing.stiffness import stiffness_against_speed
    from bearinglab.files.any_case import load_any_case
    from bearinglab.files.output import write_text
    from bearinglab.files.ross import write_ross_bearing
    from bearinglab.report.rating.selection import selection_headline, selection_tables
    from bearinglab.report.rating.tables import input_rows, rating_tables
    from bearinglab.report.rating.words import headline

    case = load_any_case(case_file, changes or ())
    _check_files(case_file, out, ross)
    try:
        selection = select_fits(case, reliability) if select else None
        if selection:
            case, rating = selection.case, selection.rating
        else:
            rating = rate(case, reliability)
        curve = stiffness_against_speed(case) if ross else None
    except InputError as error:
        raise InputError(f"{case_file}: {error}") from None
    if out:
        from bearinglab.report.rating.page import rating_page

        write_text(out, rating_page(case, rating, case_file.name, selection))
    if ross and curve:
        write_ross_bearing(ross, curve, case.bearing.name or case_file.stem)
    if as_json:
        emit_json((selection or rating).as_dict())
    else:
        if selection:
            print(textwrap.fill(selection_headline(selection), 100), end="\n\n")
            for title, headings, rows in selection_tables(selection):
                print_table(headings, rows, title)
        print(textwrap.fill(headline(rating), 100), end="\n\n")
        for title, headings, rows in rating_tables(case, rating):
            print_table(headings, rows, title)
        for title, values, digits in (
            ("Given inputs", rating.inputs.given, 9),
            ("Assumed inputs", rating.inputs.assumed, 5),
        ):
            if values:
                print_table(["key", "value"], input_rows(values, digits), title)
        for path in filter(None, (out, ross)):
            print(f"Wrote {path}")
    name_unused(rating.inputs)
    for message in rating.warnings:
        warn(message)


def _check_files(case_file: Path, out: Path | None, ross: Path | None) -> None:
    from bearinglab.files.output import check_writable

    if out and out.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"--out {out}: the page's name must end in .html. For the figures alone, use --json."
        )
    if ross and ross.suffix != ".toml":
        raise InputError(f"--ross {ross}: the file's name must end in .toml, by which ROSS knows its format.")
    if ross and ross.exists() and ross.samefile(case_file):
        raise InputError(f"--ross {ross}: that is the case file, which would be lost. Give another name.")
    check_writable(*filter(None, (out, ross)))
