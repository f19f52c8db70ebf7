"""`bearinglab optimize`: the best trade-offs on surfaces fitted to a table."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bearinglab.cli.common import JsonFlag, emit_json, print_table, warn
from bearinglab.cli.options.columns import assignments, names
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
from bearinglab.commands.names import among, number, span

if TYPE_CHECKING:
    from bearinglab.optimize.outcome import FrontResult

Many = list[str] | None


def command(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="The runs, or a fit saved as FILE.json.")],
    factors: FactorsOption = None,
    minimize: Annotated[Many, typer.Option(metavar="Y,Z", help="Responses to lower.")] = None,
    maximize: Annotated[Many, typer.Option(metavar="Y,Z", help="Responses to raise.")] = None,
    target: Annotated[Many, typer.Option(metavar="Y=VALUE", help="Bring a response near a value.")] = None,
    at_most: Annotated[Many, typer.Option(metavar="Y=VALUE", help="An upper limit on a response.")] = None,
    at_least: Annotated[Many, typer.Option(metavar="Y=VALUE", help="A lower limit on a response.")] = None,
    responses: Annotated[Many, typer.Option(metavar="Y,Z", help="Other responses to predict.")] = None,
    categorical: CategoricalOption = None,
    model: ModelOption = None,
    terms: TermsOption = None,
    block: BlockOption = None,
    log: LogOption = None,
    levels: LevelsOption = None,
    region: Annotated[
        str,
        typer.Option(
            metavar="box|ball", help="The runs' bounding box, or that box cut off at the farthest run."
        ),
    ] = "box",
    bounds: Annotated[
        Many,
        typer.Option(
            metavar="FACTOR=LOW:HIGH",
            help="A factor's own bounds; FACTOR=VALUE holds it at a value or level.",
        ),
    ] = None,
    choose: Annotated[
        str | None, typer.Option(metavar="RULE", help="knee (the default), weights or desirability.")
    ] = None,
    weight: Annotated[
        Many, typer.Option(metavar="Y=WEIGHT", help="An objective's weight. Default: 1.")
    ] = None,
    desirability: Annotated[
        Many,
        typer.Option(metavar="Y=LOW:HIGH", help="The range over which desirability runs between 0 and 1."),
    ] = None,
    population: Annotated[int, typer.Option(help="Designs in each generation of NSGA-II.")] = 100,
    generations: Annotated[int, typer.Option(help="Generations of NSGA-II.")] = 100,
    size: Annotated[int, typer.Option(help="The most designs to keep on the front.")] = 1000,
    seed: Annotated[int, typer.Option(help="Seed of the search.")] = 0,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the report front.html and front.csv.")
    ] = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Find the best trade-offs between the responses of a table, and choose one design."""
    from bearinglab.commands.optimize import is_saved_fit, optimize_table, refuse_refit
    from bearinglab.files.fits import load_fits
    from bearinglab.files.output import check_writable
    from bearinglab.files.tables.reader import read_table

    if out:
        check_writable(out / "front.html", out / "front.csv")
    data = (
        load_fits(table)
        if is_saved_fit(table)
        else read_table(table, decimal=decimal, encoding=encoding, sheet=sheet)
    )
    find = among(data, "saved responses") if isinstance(data, dict) else data.find
    fitting = fit_arguments(find, factors, model, terms, block, log, levels, categorical)
    if isinstance(data, dict):
        refuse_refit(str(table), fitting)
    outcome = optimize_table(
        data,
        minimize=names("--minimize", minimize, find),
        maximize=names("--maximize", maximize, find),
        target=assignments("--target", target, number),
        at_most=assignments("--at-most", at_most, number),
        at_least=assignments("--at-least", at_least, number),
        responses=names("--responses", responses, find),
        region=region,
        bounds=assignments("--bounds", bounds, str),
        choose=choose,
        weights=assignments("--weight", weight, number),
        desirability=assignments("--desirability", desirability, span),
        population=population,
        generations=generations,
        size=size,
        seed=seed,
        **fitting,
    )
    if out:
        from bearinglab.report.front.page import write_front

        write_front(out, outcome, source=table.name)
    if as_json:
        emit_json(outcome.as_dict())
    else:
        _print_outcome(outcome, out)
    for message in outcome.warnings:
        warn(message)


def _print_outcome(outcome: "FrontResult", out: Path | None) -> None:
    front = outcome.front
    title = (
        f"Chosen by {outcome.rule} from a front of {len(front)} designs"
        if len(front) > 1
        else "The best design"
    )
    print_table(["factor", "value", "searched"], outcome.factor_table(), title)
    print_table(["response", "goal", "predicted", "95 % PI low", "high"], outcome.response_rows(), digits=6)
    if len(front) > 1:
        rows = [
            (name, *front.design(index).values(), "far" if outcome.far[index] else "")
            for name, index in zip(front.goals.objectives, front.costs.argmin(axis=0), strict=True)
        ]
        print_table(["best in", *front.design(0), ""], rows)
        print(f"{outcome.far.sum()} of the {len(front)} designs are far from the runs.")
    if out:
        print(f"Wrote {out / 'front.html'}, {out / 'front.csv'}.")
