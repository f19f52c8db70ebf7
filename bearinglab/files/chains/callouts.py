"""Cells as a drawing writes them: 25, 0.1 mm, ±0.1, +0.1/-0.2, H7, a size with any of these, or 24.9/25.1."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from bearinglab.errors import InputError
from bearinglab.files.chains.words import MM_PER_UNIT, plain
from bearinglab.files.tables.cells import Cell, Percent, as_text, is_missing, read_number
from bearinglab.files.tables.columns import to_numbers
from bearinglab.files.tables.contents import Contents
from bearinglab.files.tables.headings import Heading, known_unit
from bearinglab.standards.interval import exact

_DIGITS = r"(?:\d+(?:[.,]\d+)*|[.,]\d+)"
_UNIT = r"(?: ?(?:[mμunc]m|in(?:ch)?\.?|\"|thou|mils?|%))?"
_ONE = rf"[-+]? ?{_DIGITS}{_UNIT}"
_SIGNED = rf"[-+] ?{_DIGITS}{_UNIT}"
_LIMITS = (
    rf"± ?(?P<both>{_DIGITS}{_UNIT})|(?P<fit>(?:[A-Za-z]|js|JS|Js) ?\d\d?)"
    rf"|(?P<first>{_SIGNED}|0(?:[.,]0+)?)(?: ?[/;~] ?| to | ?\.{{2,3}} ?|,? |(?=[-+]))"
    rf"(?P<second>{_SIGNED}|0(?:[.,]0+)?)"
)
_TOLERANCE = re.compile(rf"\(?(?:{_LIMITS})\)?(?P<unit>{_UNIT})")
_SIZE = re.compile(
    rf"[Øø⌀∅φΦ]? ?(?P<size>{_ONE})(?![\d.,])(?: ?\(?(?:{_LIMITS})\)?| (?P<one>{_SIGNED}))?(?P<unit>{_UNIT})"
)
_ENDS = re.compile(
    rf"[Øø⌀∅φΦ]? ?(?P<end>{_DIGITS})( ?)(?:[-/~]|to|\.{{2,3}})\2(?P<other>{_DIGITS})(?P<unit>{_UNIT})"
)
# 25e7 is a shaft, not 250,000,000.
_CLASS_E = re.compile(r"[\d.,]+[eE]([5-9]|1[0-3])")


@dataclass(frozen=True)
class Amount:
    """A number, the unit in its own cell, and the sign that was written: "+", "-", "±" or none."""

    value: Fraction
    unit: str = ""
    sign: str = ""


@dataclass(frozen=True)
class Callout:
    """What a cell holds: one `number`, with or without a `pair` of signed deviations or an ISO 286 class."""

    number: Amount | None = None
    pair: tuple[Amount, Amount] | None = None
    fit: str = ""


def is_callout(cell: Cell) -> bool:
    """Is this a number, or a size with its tolerance?"""
    text = plain(as_text(cell))
    return bool(read_number(cell) or _two_limits(text) or _SIZE.fullmatch(text))


def read_callouts(contents: Contents, column: Heading, rows: Sequence[int]) -> dict[int, Callout]:
    """The column's cells in these rows."""
    cells = contents.cells(column)
    parts = {row: _parts(cells[row]) for row in rows}
    places = [(row, key) for row in rows for key in parts[row] if key not in ("fit", "unit")]
    bare = [_without_unit(parts[row][key]) for row, key in places]
    # The numbers are read together, since one may prove the decimal mark of another.
    values = to_numbers(
        [cell for cell, _ in bare],
        contents.notation,
        "",
        False,
        lambda i: contents.where(places[i][0], column),
    )
    amounts: dict[int, dict[str, Amount]] = {row: {} for row in rows}
    last = {row: unit for (row, _), (_, unit) in zip(places, bare, strict=True)}
    for (row, key), (cell, unit), value in zip(places, bare, values, strict=True):
        # A unit at the end, as in 25 ±0.1 mm, is that of each number without one. A size is never in um.
        shared = known_unit(str(parts[row].get("unit", ""))) or last[row]
        shared *= key != "size" or shared in ("mm", "in")
        if unit not in ("", "pct", *MM_PER_UNIT):
            raise InputError(f"{contents.where(row, column)}: {no_length(unit)}")
        sign = ""
        if value < 0:
            sign = "-"
        elif plain(as_text(cell)).startswith("+"):
            sign = "+"
        amounts[row][key] = Amount(exact(value), unit or shared, sign)
    return {row: _callout(amounts[row], str(parts[row].get("fit", ""))) for row in rows}


def no_length(unit: str) -> str:
    """The message for a unit that a chain cannot add."""
    return f"'{unit}' is no length. Use one of {', '.join(MM_PER_UNIT)}."


def _parts(cell: Cell) -> dict[str, Cell]:
    if is_missing(cell):
        return {}
    text = plain(as_text(cell))
    if isinstance(cell, float) or (read_number(cell) and not _CLASS_E.fullmatch(text)):
        return {"size": cell}
    match = _two_limits(text) or _TOLERANCE.fullmatch(text) or _SIZE.fullmatch(text)
    return {key: part for key, part in match.groupdict().items() if part} if match else {"size": cell}


def _two_limits(text: str) -> re.Match[str] | None:
    """Limits of size lie close together, which 25-0.1 and 1/64 do not. 15/16 and 101-102 lack decimals."""
    match = _ENDS.fullmatch(text)
    if not match or not re.search("[.,]", match["end"] + match["other"]):
        return None
    ends = [
        reading.point or reading.comma or 0
        for reading in map(read_number, match.group("end", "other"))
        if reading
    ]
    return match if len(ends) == 2 and min(ends) > 0.7 * max(ends) else None


def _without_unit(cell: Cell) -> tuple[Cell, str]:
    reading = read_number(cell)
    if not reading or not reading.unit:
        return cell, ""
    if isinstance(cell, Percent):
        return float(cell), "pct"
    number = re.match(r".*?\d[\d., ]*(?:[eE][-+]?\d+)?", plain(as_text(cell)))
    return number[0] if number else cell, reading.unit


def _callout(amounts: dict[str, Amount], fit: str) -> Callout:
    pair = None
    if end := amounts.get("end"):
        half = abs(end.value - amounts["other"].value) / 2
        amounts = {
            "size": Amount((end.value + amounts["other"].value) / 2, end.unit),
            "both": Amount(half, end.unit),
        }
    if both := amounts.get("both"):
        pair = Amount(both.value, both.unit, "±"), Amount(-both.value, both.unit, "±")
    elif one := amounts.get("one"):
        pair = one, Amount(Fraction())
    elif "first" in amounts:
        pair = amounts["first"], amounts["second"]
    return Callout(amounts.get("size"), pair, fit)
