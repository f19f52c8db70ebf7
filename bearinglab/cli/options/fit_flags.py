"""The flags that say how to fit a table, shared by `fit` and `optimize`."""

from typing import Annotated, Any

import typer

from bearinglab.cli.options.columns import assignments, names
from bearinglab.commands.names import Find, span
from bearinglab.errors import InputError

FactorsOption = Annotated[
    list[str] | None, typer.Option("--factors", metavar="A,B", help="The columns that were varied.")
]
ModelOption = Annotated[
    list[str] | None,
    typer.Option(
        "--model",
        metavar="[RESPONSE=]MODEL",
        help="linear, interaction, quadratic (the default) or auto, for all responses or for one. May be repeated.",
    ),
]
TermsOption = Annotated[
    list[str] | None,
    typer.Option(
        "--terms",
        metavar="[RESPONSE=]A,B,A*B,A^2",
        help="The model's terms, instead of --model, for all responses or for one. May be repeated.",
    ),
]
CategoricalOption = Annotated[
    list[str] | None,
    typer.Option(
        "--categorical",
        metavar="A,B",
        help="Factors whose numbers only name kinds, such as suppliers 1, 2 and 3. Text needs no flag.",
    ),
]
BlockOption = Annotated[
    str | None, typer.Option("--block", metavar="COLUMN", help="The column that names each run's block.")
]
LogOption = Annotated[
    list[str] | None, typer.Option("--log", metavar="Y,Z", help="Responses to fit by their logarithm.")
]
LevelsOption = Annotated[
    list[str] | None,
    typer.Option(
        "--levels",
        metavar="FACTOR=LOW:HIGH",
        help="A factor's -1 and +1 levels. Default: the cube of a central composite, or else the column's range.",
    ),
]


def fit_arguments(
    find: Find,
    factors: list[str] | None,
    model: list[str] | None,
    terms: list[str] | None,
    block: str | None,
    log: list[str] | None,
    levels: list[str] | None,
    categorical: list[str] | None,
) -> dict[str, Any]:
    """The flags as the keyword arguments of `fit_table`. `find` knows the table's headings."""
    from bearinglab.commands.models import ALL

    for_all = {item.strip().casefold() for item in model or () if "=" not in item}
    if len(for_all) > 1:
        raise InputError(
            f"--model: {' and '.join(sorted(for_all))} are both given for all. Use RESPONSE=MODEL."
        )
    models = assignments("--model", [item for item in model or () if "=" in item], str)
    if for_all:
        models[ALL] = for_all.pop()
    listed: dict[str, list[str]] = {}
    for item in terms or ():
        owner, _, text = item.rpartition("=")
        listed.setdefault(owner.strip() or ALL, []).append(text)
    return {
        "factors": names("--factors", factors, find),
        "model": models,
        "terms": listed,
        "block": block,
        "log": names("--log", log, find),
        "levels": assignments("--levels", levels, span),
        "categorical": names("--categorical", categorical, find),
    }
