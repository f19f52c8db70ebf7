"""The base of every table in a TOML input, and its errors in plain words."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator
from pydantic_core import ErrorDetails

from bearinglab.errors import InputError, suggest, words_of

# One part's width or mass is not another's, so such a key is not looked for in the other tables.
_PARTS = ("bearing", "cage", "mounting")
_PROPERTIES = {"bore", "diameter", "width", "mass", "material", "roughness", "temperature", "name"}


class Table(BaseModel):
    """An immutable table of keys. `model_fields_set` holds the keys that the user gave."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_true_for_one(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, bool):
            annotation = cls.model_fields[str(info.field_name)].annotation
            if bool not in (annotation, *get_args(annotation)):
                raise ValueError("true or false makes no sense here")
        return value

    @field_validator("*", mode="before")
    @classmethod
    def _words_in_any_letter_case(cls, value: Any, info: ValidationInfo) -> Any:
        annotation: Any = cls.model_fields[str(info.field_name)].annotation
        words = words_in(annotation)
        if words and isinstance(value, list | tuple):
            return [as_listed(item, words) if isinstance(item, str) else item for item in value]
        return as_listed(value, words) if isinstance(value, str) else value

    def if_given(self, key: str) -> Any:
        """The value that the user gave, or None."""
        return getattr(self, key) if key in self.model_fields_set else None

    def fill_in(self, **defaults: Any) -> None:
        """Fill in derived defaults during validation, leaving them marked as not given."""
        self.__dict__.update({k: v for k, v in defaults.items() if k not in self.model_fields_set})


@cache
def words_in(annotation: Any) -> tuple[str, ...]:
    """The words that a key of this type may hold. Empty unless it lists them."""
    if get_origin(annotation) is Literal:
        return tuple(word for word in get_args(annotation) if isinstance(word, str))
    return tuple(word for part in get_args(annotation) for word in words_in(part))


def as_listed(text: str, words: Iterable[str]) -> str:
    """The one of `words` that `text` is, apart from letter case, spaces and hyphens. Otherwise `text`."""

    def fold(word: str) -> str:
        return re.sub(r"[\s_-]", "", word.casefold())

    return next((word for word in words if fold(word) == fold(text)), text)


def derived(description: str, rule: str, **limits: Any) -> Any:
    """A key whose default follows from other keys. `rule` says how, for the reference."""
    return Field(default=None, description=description, json_schema_extra={"default_rule": rule}, **limits)


AnyTable = TypeVar("AnyTable", bound=Table)


def parse(model: type[AnyTable], data: Mapping[str, Any], source: str = "") -> AnyTable:
    """Validate `data`, or raise an InputError with one line for each wrong key."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        prefix = f"{source}: " if source else ""
        raise InputError("\n".join(prefix + _explain(model, e) for e in error.errors())) from None


def with_keys(data: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of nested `data` with values set by dotted key. A quoted part may hold dots."""
    result = dict(data)
    for key, value in changes.items():
        *tables, last = [a or b or c for a, b, c in re.findall(r""""([^"]+)"|'([^']+)'|([^.]+)""", key)] or [
            ""
        ]
        node = result
        for name in tables:
            child = node.get(name, {})
            if not isinstance(child, Mapping):
                raise InputError(f"{key}: '{name}' is a value, not a table. Write the key as table.key.")
            node[name] = dict(child)
            node = node[name]
        node[last] = value
    return result


def dotted_keys(model: type[BaseModel], prefix: str = "") -> Iterator[str]:
    """Every key of `model` and of the tables inside it, as table.key."""
    for name, field in model.model_fields.items():
        inner = _table_in(field.annotation)
        if inner:
            yield from dotted_keys(inner, f"{prefix}{name}.")
        else:
            yield prefix + name


def _table_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_table_in, get_args(annotation))), None)


def _unknown_key(model: type[BaseModel], location: Sequence[str | int]) -> str:
    *tables, word = [part for part in location if isinstance(part, str)]
    table = model
    for name in tables:
        field = table.model_fields.get(name)
        table = (_table_in(field.annotation) if field else None) or table
    elsewhere = [key for key in dotted_keys(model) if key.endswith(f".{word}")]
    here = tables[-1] if tables else ""
    if elsewhere and not (here in _PARTS and _PROPERTIES.intersection(words_of(word))):
        return f"unknown key here. Did you mean '{elsewhere[0]}'?"
    # radial_clearance_mm, in [clearance], is radial_mm.
    shorter = "_".join(part for part in word.split("_") if part.casefold() != here)
    return f"unknown key. {suggest(shorter if shorter in table.model_fields else word, table.model_fields, whole=True)}"


def _explain(model: type[BaseModel], error: ErrorDetails) -> str:
    key = ".".join(str(part) for part in error["loc"])
    kind, value = error["type"], error["input"]
    if kind == "extra_forbidden":
        return f"{key}: {_unknown_key(model, error['loc'])}"
    if kind == "missing":
        return f"{key}: missing. Add it."
    if kind == "value_error":
        message = str(error["ctx"]["error"])
        # A check across keys names its own key in full.
        return message if not key or message.startswith(f"{key}.") else f"{key}: {message}"
    if kind == "too_long":
        return f"{key}: has {len(value)} entries, and the limit is {error['ctx']['max_length']}. Remove some."
    if kind in ("model_type", "dict_type"):
        return f"{key}: must be a table, written [{key}], not {value!r}."
    if isinstance(value, str) and re.fullmatch(r"[-+]?\d+,\d+", value.strip()):
        return f"{key}: {value!r} has a decimal comma. Write {value.replace(',', '.')}, without quotes."
    return f"{key}: {error['msg'].replace('Input should be', 'must be')}, not {value!r}."
