"""One cell of a table: is it a number, and which?"""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from bearinglab.files.tables.headings import known_unit, tidy

Cell = str | float
Row = tuple[Cell, ...]

MINUS_SIGNS = "\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}\N{FIGURE DASH}\N{HYPHEN}\N{NON-BREAKING HYPHEN}"
_PLAIN_SIGNS = str.maketrans(dict.fromkeys(MINUS_SIGNS, "-") | {"\N{RIGHT SINGLE QUOTATION MARK}": "'"})
_NOTHING = {"", "-", "--", "na", "n/a", "n.a.", "nan", "#n/a", "null", "none", "*", ".", "?", "•"}
# TRUE and FALSE, as Excel saves them in each of its languages.
TRUE = ("true", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "sant", "sann", "sand", "tosi", "prawda",
        "pravda", "igaz", "doğru", "истина", "1")  # fmt: skip
FALSE = ("false", "falsch", "faux", "falso", "onwaar", "falskt", "usann", "falsk", "epätosi", "fałsz", "nepravda",
         "hamis", "yanliş", "ложь", "0")  # fmt: skip
_NUMBER = re.compile(r"'?([-+]?) ?([0-9.,]*[0-9](?:[0-9.,]|[ '][0-9]{3})*)([eE][-+]?[0-9]+)? ?(.*)")
_SPELLED = {
    mark: re.compile(rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{other} '])[0-9]{{3}}(?:\1[0-9]{{3}})*)(?:{pattern})?")
    for mark, other, pattern in ((".", ",", r"\.[0-9]*"), (",", ".", ",[0-9]+"))
}
# A spreadsheet runs a cell that starts so, unless an apostrophe comes first.
_FORMULA_LIKE = re.compile(r"'*\s*[-=+@].", re.DOTALL)


class Percent(float):
    """A workbook's number that is shown as a percentage, times 100."""


class Date(str):
    """A workbook's date or time."""


class Uncomputed(str):
    """A workbook's formula that was saved without its value."""


@dataclass(frozen=True, slots=True)
class ParsedNumber:
    """What a cell says if the decimal mark is a point, and if it is a comma. None where it cannot be."""

    point: float | None
    comma: float | None
    unit: str = ""
    grouped: bool = False

    @property
    def mark(self) -> str | None:
        """The decimal mark that this cell proves."""
        return "." if self.comma is None else "," if self.point is None else None


def read_number(cell: Cell) -> ParsedNumber | None:
    """The cell as a finite number, if it is one."""
    if isinstance(cell, float):
        unit = "pct" if isinstance(cell, Percent) else ""
        return ParsedNumber(cell, cell, unit) if math.isfinite(cell) else None
    return None if isinstance(cell, Date) else _read_text(cell)


def is_blank(cell: Cell) -> bool:
    """Is nothing written there?"""
    return isinstance(cell, str) and not tidy(cell)


def is_missing(cell: Cell) -> bool:
    """Is the cell blank, or one of the usual marks for no value?"""
    return isinstance(cell, str) and _plain(cell).casefold() in _NOTHING


def as_text(cell: Cell) -> str:
    """The cell as its author would write it."""
    if isinstance(cell, float):
        return f"{cell:.15g}%" if isinstance(cell, Percent) else f"{cell:.15g}"
    text = tidy(cell)
    return text[1:] if text.startswith("'") and _FORMULA_LIKE.match(text) else text


def guarded(text: str) -> str:
    """`text` as a CSV cell that a spreadsheet will not run as a formula. `as_text` undoes it."""
    is_number = re.fullmatch(r"[-+][0-9]*\.?[0-9]+([eE][-+]?[0-9]+)?", text)
    return f"'{text}" if _FORMULA_LIKE.match(text) and not is_number else text


def _plain(text: str) -> str:
    if text.isascii():
        return " ".join(text.split())
    # Only full-width forms are folded: the general rule would read 10 squared as 102.
    narrow = (unicodedata.normalize("NFKC", c) if "\uff01" <= c <= "\uff5e" else c for c in tidy(text))
    return "".join(narrow).translate(_PLAIN_SIGNS)


@lru_cache(maxsize=4096)
def _read_text(text: str) -> ParsedNumber | None:
    match = _NUMBER.fullmatch(_plain(text)) if len(text) < 400 else None
    if not match:
        return None
    sign, digits, exponent, rest = match.groups("")
    unit = known_unit(rest) if rest else ""
    if rest and not unit:
        return None
    values: list[float | None] = []
    grouped = False
    for mark, other in (".,", ",."):
        spelled = _SPELLED[mark].fullmatch(digits) and not (exponent and other in digits)
        bare = re.sub(f"[{other} ']", "", digits).replace(",", ".")
        value = float(sign + bare + exponent) if spelled else math.nan
        values.append(value if math.isfinite(value) else None)
        grouped |= bool(spelled) and other in digits
    return None if values == [None, None] else ParsedNumber(values[0], values[1], unit or "", grouped)
