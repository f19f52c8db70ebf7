"""Finding the column, factor or response that a user means by a name, and reading the value given for it."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TypeVar

from bearinglab.errors import InputError, suggest

Value = TypeVar("Value")
Find = Callable[[str], str]


def among(choices: Iterable[str], what: str) -> Find:
    """A function that finds one of `choices` as tables' columns are found: in any case, with or without its unit."""
    from bearinglab.files.tables.headings import Heading, matches

    known = list(choices)
    headings = [Heading.of(index, choice, "") for index, choice in enumerate(known)]

    def find(name: str) -> str:
        found = [known[heading.index] for heading in matches(name, headings)]
        if len(found) > 1:
            raise InputError(f"'{name}' could be {' or '.join(found)}. Give the name in full.")
        if not found:
            raise InputError(f"'{name}' is not one of the {what}. {suggest(name, known)}")
        return found[0]

    return find


def find_all(given: str | Iterable[str], find: Find) -> list[str]:
    """The full form of each name. A single name needs no list."""
    return [find(name) for name in ([given] if isinstance(given, str) else given)]


def find_keys(flag: str, given: Mapping[str, Value] | None, find: Find) -> dict[str, Value]:
    """The same values, under the full form of each name."""
    values = {}
    for name, value in (given or {}).items():
        key = find(name)
        if key in values:
            raise InputError(f"{flag}: '{key}' is given twice. Give it once.")
        values[key] = value
    return values


def number(text: str | float) -> float:
    """A finite number."""
    try:
        value = float(str(text).replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        value = math.nan
    if not abs(value) < 1e60:
        raise InputError(f"'{text}' is not a usable number. Write one like 0.25, without a unit.")
    return value


def span(text: str) -> tuple[float, float]:
    """LOW:HIGH."""
    if text.count(":") != 1:
        raise InputError("write the range as LOW:HIGH, such as 0.1:0.2.")
    low, high = map(number, text.split(":"))
    if low > high:
        raise InputError("give the low end first.")
    return low, high


def split_names(text: str, find: Find | None = None) -> list[str]:
    """The names in a comma-separated list. A name that `find` knows may itself hold commas."""
    parts, names = [part for part in text.split(",") if part.strip()], []
    while parts:
        count = _parts_in_first_name(parts, find) if find else 1
        names.append(",".join(parts[:count]).strip())
        del parts[:count]
    return names


def _parts_in_first_name(parts: Sequence[str], find: Find) -> int:
    for count in range(min(len(parts), 6), 1, -1):
        # Headings are matched loosely, so a,b would find a column AB: the comma must be the heading's own.
        with suppress(InputError):
            if "," in find(",".join(parts[:count]).strip()):
                return count
    return 1
