"""bearinglab schema"""

from pathlib import Path
from typing import Annotated

import typer

from bearinglab.cli.common import JsonFlag, emit_json


def command(
    kind: Annotated[
        str, typer.Argument(help="case, ball, roller-geometry, ball-geometry or tolerance.")
    ] = "case",
    keys: Annotated[
        bool, typer.Option("--keys", help="Give each key's unit, default and meaning instead, as Markdown.")
    ] = False,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write it to this file.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Print the JSON Schema of a kind of TOML file, with which an editor completes and checks keys."""
    from bearinglab.commands import file_schema

    result = file_schema(kind, keys=keys, out=out)
    if as_json:
        emit_json(result.as_dict())
    else:
        print(f"Wrote {out}" if out else result.text.rstrip())
