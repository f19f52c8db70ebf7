"""The `example` command: list the packaged examples, or write one."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bearinglab.errors import InputError
from bearinglab.files.examples import Example, copy_example, differs, list_examples, with_needs


@dataclass(frozen=True)
class ExampleList:
    """Every example, by name."""

    examples: tuple[Example, ...]

    def as_dict(self) -> dict[str, Any]:
        """The JSON of `bearinglab example`."""
        return {
            "examples": [
                {"name": e.name, "file": e.file, "description": e.description} for e in self.examples
            ]
        }


@dataclass(frozen=True)
class ExampleFiles:
    """The files that were `written`, and those that were there already and were `kept`."""

    written: tuple[Path, ...]
    kept: tuple[Path, ...]
    warnings: tuple[str, ...]

    def as_dict(self) -> dict[str, Any]:
        """The JSON of `bearinglab example NAME`."""
        return {"written": list(map(str, self.written)), "kept": list(map(str, self.kept))}


def get_examples(name: str | None = None, out: str | Path = ".") -> ExampleList | ExampleFiles:
    """List the examples, or write one with the files that it needs, as `bearinglab example` does.

    Parameters
    ----------
    name : str, optional
        The example to write. Leave it out for the list.
    out : path
        The folder to write to. No file in it is replaced.

    Returns
    -------
    ExampleList or ExampleFiles
        The `examples`, or the paths `written` and `kept`. Both have `as_dict()`.
    """
    if name is None:
        return ExampleList(tuple(list_examples()))
    paths = {example: Path(out, example.file) for example in with_needs(name)}
    edited = [path for example, path in paths.items() if differs(example, path)]
    if (wanted := next(iter(paths.values()))) in edited:
        raise InputError(
            f"{wanted}: exists and is not this example, so it is left alone. Move it, or give --out DIR."
        )
    written = tuple(path for example, path in paths.items() if copy_example(example, path))
    return ExampleFiles(
        written,
        tuple(path for path in paths.values() if path not in written),
        tuple(f"{path}: differs from the example of that name, and is left alone." for path in edited),
    )
