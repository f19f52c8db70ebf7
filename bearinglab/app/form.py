"""The fields of a form, from a file's JSON Schema, and the way between their text and TOML's values."""

import json
import math
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from bearinglab.errors import InputError
from bearinglab.files.reference import _UNITS
from bearinglab.files.schemas import KINDS, json_schema
from bearinglab.files.toml_syntax import plain_typing

# The keys that come first, with their labels. Every other key follows under its table.
_FIRST = {
    "bearing.name": "Name",
    "bearing.bore_mm": "Bore d",
    "bearing.outer_diameter_mm": "Outside diameter D",
    "bearing.width_mm": "Width B",
    "operation.inner_speed_rpm": "Speed",
    "operation.radial_load_N": "Radial load",
    "operation.axial_load_N": "Axial load",
    "lubricant.name": "Oil",
    "lubricant.temperature_C": "Oil temperature",
    "lubricant.flow_l_min": "Oil flow",
    "thermal.balance": "Heat balance",
    "clearance.radial_mm": "Radial clearance",
    "clearance.group": "Clearance group",
    "bearing.design": "Design",
    "bearing.dynamic_capacity_N": "Dynamic load rating C",
    "bearing.static_capacity_N": "Static load rating C0",
    "bearing.rollers": "Rollers",
    "bearing.roller_diameter_mm": "Roller diameter",
    "bearing.roller_length_mm": "Roller length",
    "bearing.balls": "Balls",
    "bearing.ball_diameter_mm": "Ball diameter",
}
_ENDINGS = {"l_min": "l/min", "m_s2": "m/s²", "W_mm2": "W/mm²", "mm3_Nm": "mm³/(N m)"} | _UNITS
_UNKNOWN = {"description": "No such key. Empty the field to remove it"}
_BETWEEN_ITEMS = re.compile(r"[;:\t]|,\s|\sto\s|\.{2,}")


@dataclass(frozen=True)
class Field:
    """One key. One that holds a list of tables has `columns`."""

    key: str
    label: str
    unit: str
    schema: Mapping[str, Any]
    required: bool = False
    columns: tuple["Field", ...] = ()

    @property
    def types(self) -> set[str]:
        return {each.get("type", "string") for each in self.schema.get("anyOf", [self.schema])}

    @property
    def choices(self) -> list[str]:
        if "const" in self.schema:
            return [self.schema["const"]]
        return ["yes", "no"] if self.types == {"boolean"} else list(map(str, self.schema.get("enum", ())))

    @property
    def is_table(self) -> bool:
        return self.types == {"object"}

    @property
    def fixed_default(self) -> str:
        return "" if "default_rule" in self.schema else shown(self.schema.get("default"))

    @property
    def hint(self) -> str:
        """Its meaning, its default, and how to type it."""
        default = self.schema.get("default_rule") or self.fixed_default
        sentences = [self.schema.get("description"), default and f"If empty: {default}"]
        if self.is_table:
            sentences.append("Type a line for each, as name = value or name = least; most")
        elif "array" in self.types:
            sentences.append("Put ; between values")
        return " ".join(f"{sentence}." for sentence in sentences if sentence)

    def text(self, value: Any) -> str:
        """The value as the form shows it."""
        if self.is_table and isinstance(value, Mapping) and value:
            return "\n".join(f"{key} = {shown(item)}" for key, item in flattened(value).items())
        return shown(value)

    def value(self, text: str) -> Any:
        """What was typed, or None for an empty field. The case's own model judges the value."""
        return _read(text.strip(), self.schema) if text.strip() else None


@dataclass
class Section:
    title: str
    summary: str = ""
    fields: list[Field] = field(default_factory=list)


def kind_of(data: Mapping[str, Any]) -> str | None:
    """Which of KINDS these tables are, if the app has a form for it."""
    if isinstance(bearing := data.get("bearing"), Mapping):
        return "ball" if "ball" in str(bearing.get("type", list(bearing))).casefold() else "case"
    return "tolerance" if data and data.keys() <= KINDS["tolerance"].model.model_fields.keys() else None


def sections(data: Mapping[str, Any]) -> list[Section]:
    """The form of a file: the main keys, each list of tables, and then the other keys by table."""
    schema = _schema(kind_of(data) or "case")
    main, lists, others = Section("Main inputs"), [], []
    for name, reference in schema["properties"].items():
        if not (table := _table(reference, schema)):
            if reference.get("type") == "object":
                others.append(
                    Section(name.capitalize(), fields=[Field(name, name.capitalize(), "", reference)])
                )
            continue
        section = Section(name.capitalize(), table.get("description", "").split("\n\n")[0])
        given = data[name] if isinstance(data.get(name), Mapping) else {}
        # A mistyped key gets a field too, where it can be seen and cleared.
        keys = table["properties"] | {key: _UNKNOWN for key in given if key not in table["properties"]}
        for each in _fields(table | {"properties": keys}, schema):
            each = replace(each, key=f"{name}.{each.key}")
            if each.key in _FIRST:
                main.fields.append(replace(each, label=_FIRST[each.key]))
            elif each.columns:
                lists.append(Section(each.label, fields=[each]))
            else:
                section.fields.append(each)
        others.append(section)
    main.fields.sort(key=lambda each: list(_FIRST).index(each.key))
    return [section for section in (main, *lists, *others) if section.fields]


def flattened(data: Any, prefix: str = "") -> dict[str, Any]:
    """Values by dotted key. The tables in a list count from 1."""
    if isinstance(data, list) and data and all(isinstance(item, Mapping) for item in data):
        data = dict(enumerate(data, 1))
    if not isinstance(data, Mapping) or (prefix and not data):
        return {prefix[:-1]: data}
    return {k: v for key, item in data.items() for k, v in flattened(item, f"{prefix}{key}.").items()}


def shown(value: Any, digits: int = 15) -> str:
    """A value in the form's notation."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return "; ".join(shown(item, digits) for item in value)
    if isinstance(value, Mapping):
        return _inline(value)
    if isinstance(value, float):
        return f"{float(f'{value:.{digits}g}'):.15g}"
    return "" if value is None else str(value)


def number(text: str) -> int | float:
    """A number with a decimal point or a decimal comma."""
    plain = re.sub(r"(?<=\d)[ '](?=\d{3}\b)", "", plain_typing(text.strip()))
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", plain):
        decimal = float(plain.replace(",", "."))
        raise InputError(f"{text} may mean {decimal:g} or {plain.replace(',', '')}. Type one of these.")
    if re.fullmatch(r"[-+]?\d{1,18}", plain):
        return int(plain)
    if re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", plain) and math.isfinite(
        value := float(plain.replace(",", "."))
    ):
        return value
    raise InputError(f"'{text}' is not a number. Type one such as 1250.5 or 1250,5, without its unit.")


def _read(text: str, schema: Mapping[str, Any]) -> Any:
    options = {each.get("type", "string"): each for each in schema.get("anyOf", [schema])}
    if "object" in options and text.startswith("{"):
        try:
            return tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            raise InputError('is no TOML table. Write it like { file = "stop.csv", sheet = 2 }.') from None
    if options.keys() == {"object"}:
        lines = [line.partition("=") for line in text.splitlines() if line.strip()]
        names = [name.strip(" \t\"'") for name, _, _ in lines]
        if not all(value.strip() for _, _, value in lines) or len(set(names)) < len(names):
            raise InputError("give each name once, on a line of its own, as name = value.")
        inner = options["object"].get("additionalProperties", {})
        return {name: _read(line[2].strip(), inner) for name, line in zip(names, lines, strict=True)}
    items = [item.strip() for item in _BETWEEN_ITEMS.split(text.strip("[]")) if item.strip()]
    if "array" in options and (len(items) > 1 or len(options) == 1):
        inner = options["array"].get("items") or options["array"]["prefixItems"][0]
        return [_read(item, inner) for item in items]
    if "boolean" in options and text in ("yes", "no"):
        return text == "yes"
    if options.keys() & {"number", "integer"} and not ("string" in options and text[0].isalpha()):
        return number(text)
    return text


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        keys = (key if re.fullmatch(r"[\w-]+", key, re.ASCII) else _inline(key) for key in value)
        return "{" + ", ".join(f"{k} = {_inline(v)}" for k, v in zip(keys, value.values(), strict=True)) + "}"
    return json.dumps(value, ensure_ascii=False, default=str)


@cache
def _schema(kind: str) -> dict[str, Any]:
    return json_schema(KINDS[kind])


def _table(key: Mapping[str, Any], schema: Mapping[str, Any]) -> dict[str, Any] | None:
    return schema["$defs"][key["$ref"].rpartition("/")[2]] if "$ref" in key else None


def _fields(table: Mapping[str, Any], schema: Mapping[str, Any]) -> Iterator[Field]:
    for name, key in table["properties"].items():
        ending = next((ending for ending in _ENDINGS if name.endswith(f"_{ending}")), "")
        words = name.removesuffix(f"_{ending}").replace("_", " ")
        rows = _table(key.get("items", {}), schema)
        columns = tuple(_fields(rows, schema)) if rows else ()
        required = name in table.get("required", ())
        yield Field(name, words[:1].upper() + words[1:], _ENDINGS.get(ending, ""), key, required, columns)
