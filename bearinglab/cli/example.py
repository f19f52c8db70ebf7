"""bearinglab example"""

from pathlib import Path
from typing import Annotated

import typer

from bearinglab.cli.common import JsonFlag, emit_json, print_table, warn
from bearinglab.commands.example import ExampleFiles, get_examples


def command(
    name: Annotated[
        str | None, typer.Argument(help="The example to write. Leave it out for the list.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")] = Path(),
    as_json: JsonFlag = False,
) -> None:
    """List the examples, or write one to the current folder with the files that it needs."""
    result = get_examples(name, out)
    if isinstance(result, ExampleFiles):
        for message in result.warnings:
            warn(message)
    if as_json:
        emit_json(result.as_dict())
    elif isinstance(result, ExampleFiles):
        print(
            *(f"Wrote {path}" for path in result.written), *(f"Kept {path}" for path in result.kept), sep="\n"
        )
    else:
        print_table(
            ["name", "what it is"], [(example.name, example.description) for example in result.examples]
        )
        print("Write one to this folder with: bearinglab example NAME")
