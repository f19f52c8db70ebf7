"""`bearinglab fit`: response surfaces from a table of runs."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bearinglab.cli.common import JsonFlag, emit_json, print_table, warn
from bearinglab.cli.options.columns import names
from bearinglab.cli.options.fit_flags import (
    BlockOption,
    CategoricalOption,
    FactorsOption,
    LevelsOption,
    LogOption,
    ModelOption,
    TermsOption,
    fit_arguments,
)
from bearinglab.cli.options.table_flags import DecimalOption, EncodingOption, SheetOption
from bearinglab.errors import InputError

if TYPE_CHECKING:
    from bearinglab.surrogate import Surface


def command(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="The runs: CSV, text or an Excel workbook.")],
    factors: FactorsOption = None,
    responses: Annotated[list[str] | None, typer.Option(metavar="Y,Z", help="The columns to fit.")] = None,
    categorical: CategoricalOption = None,
    model: ModelOption = None,
    terms: TermsOption = None,
    block: BlockOption = None,
    log: LogOption = None,
    levels: LevelsOption = None,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE.json", help="Save the fit, for predict and optimize.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the report fit.html, the tables fit.xlsx and fit.json."),
    ] = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Fit response surfaces to a table of runs, with ANOVA and diagnostics."""
    from bearinglab.commands import fit_table
    from bearinglab.files.fits import save_fits
    from bearinglab.files.output import check_writable
    from bearinglab.files.tables.reader import read_table

    if save and save.suffix.lower() != ".json":
        raise InputError(f"--save {save}: give a file name that ends in .json.")
    written = ([out / f"fit.{ending}" for ending in ("html", "xlsx", "json")] if out else []) + (
        [save] if save else []
    )
    check_writable(*written)
    data = read_table(table, decimal=decimal, encoding=encoding, sheet=sheet)
    result = fit_table(
        data,
        responses=names("--responses", responses, data.find),
        **fit_arguments(data.find, factors, model, terms, block, log, levels, categorical),
    )
    surfaces = result.surfaces
    if save:
        save_fits(save, surfaces)
    if out:
        from bearinglab.report.fit.page import write_fit_report, write_fit_tables

        save_fits(out / "fit.json", surfaces)
        write_fit_tables(out / "fit.xlsx", surfaces)
        write_fit_report(out / "fit.html", surfaces, source=table.name)
    if as_json:
        emit_json(result.as_dict())
    else:
        if graded := [(f.name, f.low, f.high) for f in result.factors if not f.levels]:
            print_table(["factor", "coded -1", "coded +1"], graded, digits=8)
        if categories := [(f.name, ", ".join(f.levels)) for f in result.factors if f.levels]:
            print_table(["category", "levels"], categories)
        for name, surface in surfaces.items():
            _print_surface(surface, result.summaries[name])
        if written:
            print(f"Wrote {', '.join(map(str, written))}.")
    for message in result.warnings:
        warn(message)


def _print_surface(surface: "Surface", summary: dict[str, Any]) -> None:
    from bearinglab.surrogate.summary import findings

    model = f"{surface.model} model of its log" if surface.log else f"{surface.model} model"
    title = f"{surface.name}: {model}, {len(surface.y)} runs"
    print(f"{title}\n{'=' * len(title)}")
    figures = [summary[key] for key in ("r2", "r2_adjusted", "r2_predicted", "press", "residual_std")]
    print_table(["R2", "adjusted", "predicted", "PRESS", "residual std"], [figures])
    print_table(
        ["source", "df", "sum of squares", "mean square", "F", "p"],
        [row.values() for row in summary["anova"]],
    )
    print(f"Coded:   {summary['equation_coded']}\nNatural: {summary['equation_natural']}\n")
    print(*findings(surface, summary), sep="\n", end="\n\n")
