"""`bearinglab predict`: a saved fit at new points."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bearinglab.cli.common import JsonFlag, emit_json, print_table, warn
from bearinglab.cli.options.columns import assignments
from bearinglab.cli.options.table_flags import DecimalOption, EncodingOption, SheetOption
from bearinglab.commands.names import among
from bearinglab.errors import InputError

if TYPE_CHECKING:
    from bearinglab.commands.predict import Predictions

_SHOWN_WITH_FILE = 20


def command(
    fit: Annotated[Path, typer.Argument(metavar="FIT.json", help="A fit saved by `fit --save`.")],
    table: Annotated[
        Path | None, typer.Argument(metavar="[TABLE]", help="Points, with a column for each factor.")
    ] = None,
    at: Annotated[list[str] | None, typer.Option(metavar="A=1,B=2", help="A point. May be repeated.")] = None,
    level: Annotated[float, typer.Option(help="The intervals' probability.")] = 0.95,
    runs: Annotated[
        int,
        typer.Option(min=1, max=10**9, help="The prediction interval is for the mean of this many new runs."),
    ] = 1,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the predictions: .csv or .xlsx.")
    ] = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Predict from a saved fit, with confidence and prediction intervals."""
    from bearinglab.cli.options.sheets import check_sheet, write_sheet
    from bearinglab.commands import predict_points
    from bearinglab.files.fits import load_fits
    from bearinglab.files.tables.reader import read_table

    check_sheet(out)
    surfaces = load_fits(fit)
    factors = [factor.name for factor in next(iter(surfaces.values())).factors]
    if bool(table) == bool(at):
        raise InputError(
            f"Give either a table of points or --at {','.join(f'{name}=VALUE' for name in factors)}."
        )
    data = read_table(table, decimal=decimal, encoding=encoding, sheet=sheet) if table else None
    result = predict_points(
        surfaces, _points(at or [], factors) if data is None else data, level=level, runs=runs
    )
    if out:
        write_sheet(out, result.table())
    for message in result.warnings:
        warn(message)
    if as_json:
        emit_json(result.as_dict())
        return
    new = "a new run" if runs == 1 else f"the mean of {runs} new runs"
    print(f"{100 * level:g} % intervals: CI for the true mean, PI for {new}.\n")
    if not out or len(result.x) <= _SHOWN_WITH_FILE:
        _print_tables(result, factors)
    if out:
        print(f"Wrote {out}.")


def _points(items: list[str], factors: list[str]) -> list[dict[str, str]]:
    """Each --at is a point, unless together they name every factor once."""
    points = [assignments("--at", [item], str, among(factors, "factors")) for item in items]
    if sorted(name for point in points for name in point) == sorted(factors):
        return [{name: value for point in points for name, value in point.items()}]
    return points


def _print_tables(result: "Predictions", factors: list[str]) -> None:
    points = result.points()
    for name in result.surfaces:
        rows = [
            (
                *point["factors"].values(),
                point["responses"][name]["value"],
                *point["responses"][name]["confidence_interval"],
                *point["responses"][name]["prediction_interval"],
                "far" if point["far_from_runs"] else "",
            )
            for point in points
        ]
        print_table([*factors, name, "CI low", "CI high", "PI low", "PI high", ""], rows, digits=6)
