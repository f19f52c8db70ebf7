"""bearinglab chain"""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bearinglab.cli.common import JsonFlag, emit_json, print_table, warn
from bearinglab.cli.options.ranges import parse_named, parse_range
from bearinglab.cli.options.table_flags import DecimalOption, EncodingOption, SheetOption
from bearinglab.errors import BearinglabError, InputError

if TYPE_CHECKING:
    from bearinglab.commands.chain import ChainResult

_LIMIT_UNIT = re.compile(r'(?<=[\d.]) ?([^\W\d]+|")(?= *(?::|$))')


def command(
    links: Annotated[
        Path,
        typer.Argument(
            metavar="LINKS", help="A table of links, each with a direction, a nominal and a tolerance."
        ),
    ],
    limits: Annotated[
        str | None,
        typer.Option(
            metavar="LOW:HIGH",
            help="Limits of the closing dimension in mm, or as 0.01in:0.03in. One may be left empty.",
        ),
    ] = None,
    solve: Annotated[
        str | None,
        typer.Option(metavar="LINK", help="Find the deviations of this link that meet the limits."),
    ] = None,
    allocate: Annotated[
        str | None,
        typer.Option(metavar="equal|grade|cost", help="Share the limits among the links that are not fixed."),
    ] = None,
    adjust: Annotated[
        str | None,
        typer.Option(
            metavar="LINK", help="The link that --allocate moves to centre the chain. Default: the first."
        ),
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="worst-case|rss", help="How --solve and --allocate add links. Default: worst-case."
        ),
    ] = None,
    step_mm: Annotated[
        float | None,
        typer.Option(
            help="Round new deviations inward to this step. Default: about 1 % of the limits' width."
        ),
    ] = None,
    cpk: Annotated[
        float | None,
        typer.Option(help="Cpk of the normal links whose cpk is empty. Default: 1, limits at 3 sigma."),
    ] = None,
    samples: Annotated[int, typer.Option(help="Monte Carlo samples.")] = 1_000_000,
    seed: Annotated[int, typer.Option(help="Seed of the samples.")] = 0,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write chain.html, two figures and links.csv here.")
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ROLE=HEADING",
            help="Name a column, by heading or number: name, direction, sensitivity, nominal, upper, lower, plus, "
            "minus, tolerance, min, max, fit, mean, unit and others. Repeat it. Default: by the headings.",
        ),
    ] = None,
    unit: Annotated[
        str | None,
        typer.Option(metavar="mm|in|...", help="The unit of the sizes. Default: the table's, or mm."),
    ] = None,
    tolerance_unit: Annotated[
        str | None,
        typer.Option(
            metavar="um|thou|...", help="The unit of the deviations. Default: the table's, or the sizes'."
        ),
    ] = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    json: JsonFlag = False,
) -> None:
    """Add up a dimension chain, solve it for one link, or allocate its tolerance."""
    from bearinglab.commands.chain import check_arguments, evaluate_chain
    from bearinglab.files.chains import load_chain

    check_arguments(limits, solve, allocate, adjust, method, step_mm)
    closing, limits_unit = _read_limits(limits, open_ended=solve is None and allocate is None)
    named = parse_named("--column", column, "nominal=Length")
    table = load_chain(
        links,
        columns={role.casefold().replace("-", "_"): heading for role, heading in named.items()},
        unit=unit,
        tolerance_unit=tolerance_unit,
        cpk=cpk,
        solve=solve,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
    )
    if out:
        from bearinglab.report.chain.page import check_chain_outputs, write_chain_outputs

        check_chain_outputs(out)
    try:
        result = evaluate_chain(
            table,
            closing,
            limits_unit=limits_unit,
            solve=solve,
            allocate=allocate,
            adjust=adjust,
            method=method,
            step_mm=step_mm,
            samples=samples,
            seed=seed,
        )
    except BearinglabError as error:
        for message in getattr(error, "__notes__", ()):
            warn(message)
        raise
    for message in result.warnings:
        warn(message)
    written: list[Path] = []
    if out:
        written = write_chain_outputs(
            result.analysis, out, title=links.name, table=table, warnings=result.warnings
        )
    if json:
        emit_json(result.as_dict() | {"files": list(map(str, written))})
    else:
        _print(result, written)


def _read_limits(text: str | None, open_ended: bool) -> tuple[tuple[float, float] | None, str | None]:
    """LOW:HIGH, and its unit if it has one. A unit after one end holds for both."""
    from bearinglab.files.chains.words import length_unit

    if text is None:
        return None, None
    units = {length_unit("--limits", unit) for unit in _LIMIT_UNIT.findall(text)}
    if len(units) > 1:
        raise InputError(f"--limits {text}: write both ends in one unit.")
    return parse_range("--limits", _LIMIT_UNIT.sub("", text), open_ended), min(units, default=None)


def _print(result: "ChainResult", written: list[Path]) -> None:
    from bearinglab.report.chain.words import column_table, link_table, result_table, verdict
    from bearinglab.tolerance.notation import size

    analysis, table, design = result.analysis, result.table, result.design
    title = ""
    if design:
        what = (
            f"Solved for '{design['solved']}'"
            if design["solved"]
            else f"Allocated by the rule '{design['rule']}'"
        )
        title = f"{what} ({design['method']}, in steps of {size(design['step_mm'])} mm)"
    print_table(*column_table(table.columns))
    print_table(*link_table(analysis), title=title)
    print_table(*result_table(analysis))
    print("\n".join(verdict(analysis, table.unit)))
    for path in written:
        print(f"Wrote {path}")
