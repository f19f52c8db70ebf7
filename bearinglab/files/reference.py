"""The reference of every key, as Markdown, from the schemas."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from bearinglab.files.schemas import KINDS, FileKind, json_schema

Schema = Mapping[str, Any]

# By the end of the key's name; longer endings first.
_UNITS = {
    "g_mm": "g mm", "kg_m3": "kg/m³", "per_GPa": "1/GPa", "W_mK": "W/(m K)", "s_m": "s/m", "per_K": "1/K",
    "W_K": "W/K", "W_mm2": "W/mm²", "m_s2": "m/s²", "um": "µm", "C": "°C", "pct": "%", "deg": "°", "rpm": "r/min",
} | {unit: unit for unit in ("mm", "N", "W", "kg", "s", "h", "Hz", "K", "mrad", "cSt", "MPa", "GPa")}  # fmt: skip
_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
_TYPES = {"boolean": "true or false", "string": "text", "integer": "whole number", "number": "number"}
_OPENING = """\
# Reference of keys

Every key of every TOML file, with its unit and default. `bearinglab schema KIND --keys` prints one file's part.
A default in words follows from other keys. Beyond the ranges here, the commands check that the keys agree,
for instance that the rollers fit.

<!-- Generated from the models: REGENERATE=1 pytest tests/files/test_reference.py -->
"""


def whole_reference() -> str:
    """The page of all kinds of file."""
    links = (
        f"| [{kind.title}](#{kind.title.lower().replace(' ', '-')}) | `{name}` | "
        f"{', '.join(f'`{command}`' for command in kind.commands)} | `{kind.example}` |"
        for name, kind in KINDS.items()
    )
    contents = "\n".join(["| File | Kind | Commands | Example |", "| --- | --- | --- | --- |", *links, ""])
    return "\n".join([_OPENING, contents, *_without_repeats()])


def _without_repeats() -> Iterator[str]:
    first_in: dict[str, FileKind] = {}
    for kind in KINDS.values():
        for part in reference(kind).replace("\n### ", "\0### ").split("\0"):
            first = first_in.setdefault(part, kind)
            yield part if first is kind else f"{part.splitlines()[0]}\n\nAs in the {first.title.lower()}.\n"


def reference(kind: FileKind) -> str:
    """The section of one kind of file."""
    schema = json_schema(kind)
    return "\n".join([f"## {kind.title}", "", *_tables(schema, schema.get("$defs", {}), "", "")])


def _tables(table: Schema, definitions: Schema, path: str, heading: str, note: str = "") -> Iterator[str]:
    keys = table["properties"]
    inner = {name: target for name, key in keys.items() if (target := _table_of(key, definitions))}
    if heading:
        summary = " ".join(table.get("description", "").split("\n\n")[0].split())
        yield from (f"### {heading}", "", f"{summary} {note}".strip(), "")
    if plain := [name for name in keys if name not in inner]:
        yield from ("| Key | Unit | Default | Values | Meaning |", "| --- | --- | --- | --- | --- |")
        yield from (_row(name, keys[name], table) for name in plain)
        yield ""
    for name, target in inner.items():
        key = keys[name]
        title = f"`[[{path}{name}]]`" if key.get("type") == "array" else f"`[{path}{name}]`"
        note = f"{key['description']}." if "description" in key else ""
        yield from _tables(target, definitions, f"{path}{name}.", title, note)


def _table_of(key: Schema, definitions: Schema) -> Schema | None:
    target = key.get("$ref") or key.get("items", {}).get("$ref")
    return definitions[target.rpartition("/")[2]] if target else None


def _row(name: str, key: Schema, table: Schema) -> str:
    unit = next((unit for ending, unit in _UNITS.items() if name.endswith(f"_{ending}")), "")
    cells = (f"`{name}`", unit, _default(name, key, table), _values(key), key.get("description", ""))
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _default(name: str, key: Schema, table: Schema) -> str:
    if name in table.get("required", ()):
        return "**required**"
    if any(name in choice["required"] for choice in table.get("anyOf", ())[1:]):
        return "**required** without `designation`"
    if "default_rule" in key:
        return key["default_rule"]
    return _literal(key["default"]) if "default" in key else "none"


def _values(key: Schema) -> str:
    if "enum" in key or "const" in key:
        return ", ".join(map(_literal, key.get("enum") or [key["const"]]))
    if "anyOf" in key:
        return " or ".join(map(_values, key["anyOf"]))
    if key.get("type") == "object":
        each = key.get("additionalProperties")
        return f"table, each: {_values(each)}" if each else "table"
    if "prefixItems" in key:
        return f"list of {len(key['prefixItems'])}"
    if key.get("type") == "array":
        return f"list, each: {_values(key['items'])}"
    kind = _TYPES[key["type"]]
    if "minimum" in key and "maximum" in key:
        ends = dict.fromkeys(_figure(key[end]) for end in ("minimum", "maximum"))
        bounds = " to ".join(ends)
    else:
        bounds = " and ".join(f"{sign} {_figure(key[end])}" for end, sign in _BOUNDS.items() if end in key)
    return bounds if bounds and kind == "number" else ", ".join(filter(None, (kind, bounds)))


def _figure(value: float) -> str:
    return f"{value:,.10g}" if abs(value) < 1e10 else f"{value:.3g}"


def _literal(value: Any) -> str:
    return f"`{value:g}`" if isinstance(value, float) else f"`{json.dumps(value, ensure_ascii=False)}`"
