"""TOML files, and the changes that --set makes to them."""

import datetime
import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import tomli_w

from bearinglab.case.roller_case import Case
from bearinglab.errors import InputError
from bearinglab.files.output import write_text
from bearinglab.files.text import decode, read_bytes
from bearinglab.files.toml_syntax import misleading, parse_toml, plain_typing
from bearinglab.schema import with_keys

MOST_MB = 1
FORMAT_VERSION = 1
_KEY_PART = r"""(?:"[^"]+"|'[^']+'|[^."'\s]+)"""


def read_toml(path: str | Path, overrides: Iterable[str] = ()) -> dict[str, Any]:
    """The file's tables, with each "table.key=value" of `overrides` applied."""
    if Path(path).suffix.lower() in (".csv", ".tsv", ".xls", ".xlsx", ".nc", ".html"):
        raise InputError(
            f"{path}: a TOML file is wanted here. `bearinglab example` lists some to start from."
        )
    decoded = decode(read_bytes(path, MOST_MB), str(path))
    data = parse_toml(decoded.text, str(path))
    # In comments, an uncertain encoding does no harm.
    if decoded.possible_encodings and (word := re.search(r'"[^"]*[^\x00-\x7f][^"]*"', _as_json(data))):
        raise InputError(f"{path}: the encoding is uncertain, so {word[0]} may be misread. Save it as UTF-8.")
    version = data.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{path}: format_version: {version} is newer than this bearinglab reads ({FORMAT_VERSION}). "
            "Upgrade bearinglab."
        )
    return with_overrides(data, overrides)


def with_overrides(data: Mapping[str, Any], overrides: Iterable[str]) -> dict[str, Any]:
    """A copy of nested `data` with each "table.key=value" applied, in order."""
    for override in overrides:
        data = with_keys(data, dict([_split_override(override)]))
    return dict(data)


def load_case(path: str | Path, overrides: Iterable[str] = ()) -> Case:
    """Read and check a case file. Each override is written "table.key=value". The events that it names are read too."""
    return case_from(read_toml(path, overrides), path)


def case_from(data: Mapping[str, Any], path: str | Path) -> Case:
    """The case in the tables of that file."""
    if "envelope" in data and "bearing" not in data:
        raise InputError(
            f"{path}: has [envelope], so it is a file for `bearinglab geometry`, and this command needs a case "
            "with [bearing]. `bearinglab geometry --out DIR` writes one for the roller design that it chooses."
        )
    bearing = data.get("bearing")
    if isinstance(bearing, dict) and "ball" in str(bearing.get("type")).casefold():
        raise InputError(
            f"{path}: bearing.type: this command needs a 'cylindrical_roller' bearing, not '{bearing['type']}'. "
            "Ball bearings are covered by `bearinglab rate` and `bearinglab geometry`."
        )
    return Case.from_dict(_with_events(data, path), source=str(path))


def _with_events(data: Mapping[str, Any], path: str | Path) -> Mapping[str, Any]:
    """With the rows of each event in place of its file's name."""

    def read(table: Any, where: str) -> Any:
        if not isinstance(table, Mapping) or "event" not in table:
            return table
        # Loaded late: a case without an event does not wait for the reader of tables.
        from bearinglab.files.events import event_in_case

        try:
            return {**table, "event": event_in_case(table["event"], Path(path).parent)}
        except InputError as error:
            raise InputError(f"{path}: {where}: {error}") from None

    changes = {"operation": read(data["operation"], "operation.event")} if "operation" in data else {}
    study = data.get("study")
    if isinstance(study, Mapping) and isinstance(points := study.get("operating_points"), list):
        changes["study.operating_points"] = [
            read(point, f"study.operating_points, point {number}, event")
            for number, point in enumerate(points, 1)
        ]
    return with_keys(data, changes)


def write_toml(path: str | Path, data: Mapping[str, Any], comment: str = "") -> None:
    """Write nested tables under a comment. Keys whose value is None are left out."""
    lines = (re.sub(r"[\x00-\x1f\x7f]", " ", line) for line in comment.splitlines())
    heading = "".join(f"# {line}".rstrip() + "\n" for line in lines)
    write_text(path, (f"{heading}\n" if heading else "") + tomli_w.dumps(_plain(data)))


def _as_json(data: Mapping[str, Any]) -> str:
    return json.dumps(data, ensure_ascii=False, default=str)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, Path) else value


def _split_override(text: str) -> tuple[str, Any]:
    # The Windows command prompt passes single quotes on.
    bare = text[1:-1] if re.fullmatch(r"'[^']*'", text) else text
    key, _, value = (part.strip() for part in bare.partition("="))
    if not value or not re.fullmatch(rf"{_KEY_PART}(\.{_KEY_PART})*", key):
        raise InputError(f"--set {text}: write it as table.key=value, such as clearance.radial_mm=0.02.")
    if cure := misleading(value):
        raise InputError(f"--set {text}: {cure}")
    is_label = key.endswith((".name", ".designation")) and value[0] not in "\"'"
    return key, value if is_label else _typed(value)


def _typed(text: str) -> Any:
    """A TOML value, or else text: a shell has often taken the quotes away."""
    try:
        (value,) = tomllib.loads(f"value = {plain_typing(text)}").values()
    except (ValueError, RecursionError):
        if re.fullmatch(r"\[[^\[\]{}]*\]", text):
            return [_typed(item.strip()) for item in text[1:-1].split(",") if item.strip()]
        return text
    return text if isinstance(value, datetime.date | datetime.time) else value
