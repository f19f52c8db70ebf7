"""The `schema` command: the keys of a kind of TOML file."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bearinglab.files.output import write_text
from bearinglab.files.reference import reference
from bearinglab.files.schemas import file_kind, json_schema


@dataclass(frozen=True)
class FileSchema:
    """A JSON Schema as `text`, or a Markdown reference of the keys, and the file that it was `written` to."""

    text: str
    is_reference: bool
    written: Path | None

    def as_dict(self) -> dict[str, Any]:
        """The JSON of `bearinglab schema`."""
        if self.written:
            return {"written": [str(self.written)]}
        return {"reference": self.text} if self.is_reference else json.loads(self.text)


def file_schema(kind: str = "case", *, keys: bool = False, out: str | Path | None = None) -> FileSchema:
    """Describe the keys of a kind of TOML file, as `bearinglab schema` does.

    Parameters
    ----------
    kind : str
        case, ball, roller-geometry, ball-geometry or tolerance.
    keys : bool
        Give each key's unit, default and meaning as Markdown, instead of the JSON Schema.
    out : path, optional
        Write the text to this file.

    Returns
    -------
    FileSchema
        Has the `text` and `as_dict()`.
    """
    text = reference(file_kind(kind)) if keys else json.dumps(json_schema(file_kind(kind)), indent=2) + "\n"
    if out:
        write_text(out, text)
    return FileSchema(text, keys, Path(out) if out else None)
