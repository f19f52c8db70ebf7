"""Headings of columns: their units, and when two spellings are the same name."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

# The usual spelling of each unit, then the others, in lower case.
_UNITS = {
    "m": "metre metres meter meters", "cm": "centimetres centimeters",
    "mm": "毫米 мм millimetre millimetres millimeter millimeters",
    "um": "μm micron microns 微米 мкм micrometre micrometres micrometer micrometers", "nm": "nanometres nanometers",
    "in": 'inch inches in. "', "thou": "mil mils",
    "s": "sec secs second seconds 秒", "ms": "msec millisecond milliseconds", "us": "μs microseconds", "ns": "",
    "min": "mins minute minutes", "h": "hr hrs hour hours",
    "Hz": "hertz", "kHz": "", "rpm": "r/min 1/min min-1 min^-1 rev/min u/min tr/min 转/分", "rad/s": "rad_s",
    "N": "newton newtons", "kN": "kilonewtons", "lbf": "", "W": "watt watts", "kW": "kilowatts",
    "Nm": "n·m n.m", "Nmm": "n·mm n.mm",
    "C": "°c degc celsius", "K": "°k kelvin", "F": "°f degf fahrenheit",
    "Pa": "", "kPa": "", "MPa": "", "GPa": "", "cSt": "mm2/s centistokes",
    "rad": "radians", "mrad": "", "deg": "° degrees", "pct": "% percent", "kg": "kilograms", "g": "grams",
    "V": "volt volts", "mV": "millivolts", "px": "pixel pixels", "a.u.": "",
}  # fmt: skip
# Units that nothing here converts. They tell a row of units from a row of names.
_OTHER_UNIT = re.compile(
    r"[(\[].*[)\]]|[\w°%]{1,4}\s?/\s?\w\S{0,3}|.{1,6}%|%.{1,6}|.+ per .+|per ?cent|days?|weeks?|months?|years?|m?bar"
    r"|psi[ag]?|atm|torr|[mμu]?(l|g|mol|m)|lit(re|er)s?|pp[mb]|[mk]?(j|ohms?)|amp(ere)?s?|ma|kv|lbs?|pounds|ft|feet"
    r"|db|cp|hrc|hv|[cmμu]?m\^?[23²³]|cycles|counts?|revs?|revolutions|ratio|coded|units?|unitless|dimensionless",
    re.IGNORECASE,
)
_DEGREES = re.compile(r"^(?:deg(?:rees?)?\.?|[°o])\s*(?:(c)(?:elsius)?|(f)(?:ahrenheit)?)$")
_SPELLINGS = {other: unit for unit, others in _UNITS.items() for other in (unit.casefold(), *others.split())}
# Their letter case is all that tells these apart, or tells them from another unit.
_EXACT = {"nm": "nm", "Nm": "Nm", "NM": "NM", "mPa": "mPa", "MV": "MV"}
# At the end of a heading these may be words, as in "Oil in" and "Gap min", unless the column is of their kind.
_ALSO_WORDS = {"in": {"m", "cm", "mm", "um", "nm", "thou"}, "min": {"s", "ms", "us", "ns", "h"}}
_NO_UNIT = {"", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "/", "1"}
_BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]", re.DOTALL)
# Persian and the Indian scripts spell with these.
_JOINER = re.compile(r"(?<=[\u0600-\u0dff])([\u200c\u200d])(?=[\u0600-\u0dff])")
_SNAKE = re.compile(r"(.+)_([^_]+)", re.DOTALL)


@dataclass(frozen=True)
class Heading:
    """A column's place and heading. `clash` is a unit in the row of units that contradicts `unit`.

    `aliases` are its cells in the other rows of a heading of several rows.
    """

    index: int
    text: str
    label: str
    unit: str
    clash: str = ""
    aliases: tuple[str, ...] = ()

    @classmethod
    def of(cls, index: int, text: str, unit_below: str) -> Self:
        """The heading `text`, with what the row of units says beneath it."""
        (label, unit), below = split_unit(text.lstrip("#") or text), usual_unit(unit_below)
        if not below or below == unit:
            return cls(index, text, label, unit)
        # One letter may be a subscript, as in F_c.
        may_be_name = len(unit) == 1 or below not in _ALSO_WORDS.get(unit, {below})
        if known_unit(unit) and known_unit(below) and (text.endswith((")", "]")) or not may_be_name):
            return cls(index, text, label, unit, below)
        return cls(index, text, text, below)


def matches(name: str, columns: Sequence[Heading]) -> list[Heading]:
    """The columns that `name` fits most closely: as written, in another spelling, or without the unit."""
    label, unit = split_unit(tidy(name))
    tests: tuple[Callable[[Heading], bool], ...] = (
        lambda column: column.text == tidy(name),
        lambda column: column.label == tidy(name),
        lambda column: fold(name) in (fold(column.text), fold(column.label + column.unit)),
        lambda column: (fold(column.label), column.unit) == (fold(label), unit),
        lambda column: fold(column.label) == fold(name),
        lambda column: fold(name) in map(fold, column.aliases),
        # Design-Expert puts each factor's letter first: "A:Time".
        lambda column: fold(re.sub(r"^[A-Z]\d?:", "", column.label)) == fold(name),
    )
    return next(filter(None, ([column for column in columns if test(column)] for test in tests)), [])


def tidy(text: str) -> str:
    """`text` without invisible characters, and with single plain spaces."""
    if text.isascii():
        return " ".join(text.split())
    parts = _JOINER.split(unicodedata.normalize("NFC", text))
    parts[::2] = ("".join(c for c in part if unicodedata.category(c) != "Cf") for part in parts[::2])
    visible = "".join(parts)
    return " ".join(visible.split())


def fold(name: str) -> str:
    """What is left of a name when letter case, spacing and brackets do not count."""
    name = unicodedata.normalize("NFKC", tidy(name)).casefold().replace("μ", "u")
    return re.sub(r"[\s_()\[\]]|(?<=\w)-(?=\w)", "", name)


def known_unit(text: str) -> str | None:
    """The usual spelling of a unit, bracketed or not: "" for a dash, None if it is not known."""
    text = unicodedata.normalize("NFKC", text).strip("()[] ").replace("\N{MINUS SIGN}", "-")
    if text in _NO_UNIT:
        return ""
    return _EXACT.get(text) or _SPELLINGS.get(_DEGREES.sub(r"°\1\2", text.casefold()))


def is_unit(text: str) -> bool:
    """Is this a unit, known or not?"""
    if re.fullmatch(r"[-+\d\s.,/()\[\]]+", text):  # Such as 1/64 or (42).
        return False
    return bool(known_unit(text) or _OTHER_UNIT.fullmatch(unicodedata.normalize("NFKC", text)))


def usual_unit(text: str) -> str:
    """A unit in its usual spelling if it is known, else as written."""
    unit = known_unit(text)
    return text.strip("()[] ") if unit is None else unit


def split_unit(heading: str) -> tuple[str, str]:
    """The name and the unit of "Load (N)", "Load [N]", "Load / N", "Load in N" or "load_N"."""
    plain = heading.replace("\N{FULLWIDTH LEFT PARENTHESIS}", "(")
    plain = plain.replace("\N{FULLWIDTH RIGHT PARENTHESIS}", ")")
    if match := _BRACKETED.fullmatch(plain):
        return match[1], usual_unit(match[2])
    if (match := _SNAKE.fullmatch(plain)) and (unit := known_unit(match[2])):
        return match[1], unit
    for cut in re.finditer(r"\s+in\s+|\s*[/,]\s*|\s+|(?=%)", plain):
        if cut.start() and (unit := known_unit(plain[cut.end() :])):
            return plain[: cut.start()], unit
    return heading, ""
