"""Flags that name columns: lists of names, NAME=VALUE and NAME=LOW:HIGH."""

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from bearinglab.commands.names import Find, span, split_names
from bearinglab.errors import InputError

Value = TypeVar("Value")


def names(flag: str, items: Sequence[str] | None, find: Find | None = None) -> list[str]:
    """The names in repeated, comma-separated flags. A name that `find` knows may itself hold commas."""
    found = []
    for item in items or ():
        listed = split_names(item, find)
        if not listed:
            raise InputError(f"{flag}: is empty. Give names separated by commas.")
        found += listed
    return found


def assignments(
    flag: str, items: Sequence[str] | None, read: Callable[[str], Value], find: Find = str.strip
) -> dict[str, Value]:
    """Values by name, from repeated flags that each hold NAME=VALUE, or several separated by commas."""
    values = {}
    for item in items or ():
        if re.search(r"=[^=]*\d,\d+\s*(,|:|$)", item):
            raise InputError(f"{flag} {item}: has a comma in a number. Write numbers like 1500.25.")
        pairs = re.findall(r"([^=]+)=([^=,]*)(?:,|$)", item)
        whole = ",".join(map("=".join, pairs)) == item.rstrip(",")
        for name, text in pairs if whole and pairs else [item.rpartition("=")[::2]]:
            if not name.strip():
                raise InputError(
                    f"{flag} {item}: write it as NAME={'LOW:HIGH' if read is span else 'VALUE'}."
                )
            key = find(name.strip())
            if key in values:
                raise InputError(f"{flag}: '{key}' is given twice. Give it once.")
            try:
                values[key] = read(text.strip())
            except InputError as error:
                raise InputError(f"{flag} {item}: {error}") from None
    return values
