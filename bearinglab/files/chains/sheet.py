"""A stack-up's cells by role, their units, and the notes that reading them gives."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from bearinglab.errors import InputError
from bearinglab.files.chains.callouts import Amount, Callout, no_length, read_callouts
from bearinglab.files.chains.roles import Roles
from bearinglab.files.chains.words import MM_PER_UNIT, length_unit, unit_in
from bearinglab.files.tables.cells import Cell, Uncomputed, as_text
from bearinglab.files.tables.columns import not_a_number
from bearinglab.files.tables.contents import Contents, name_rows
from bearinglab.files.tables.headings import is_unit, usual_unit
from bearinglab.standards.interval import exact

SIZES = ("nominal", "subtracted", "min", "max")
DEVIATIONS = ("upper", "lower", "plus", "minus", "tolerance", "band")
_UNIT_NOTE = re.compile(r"\bunits?\b|\b(dim\w*|values|sizes|lengths)\b.* in |[(\[]\w+[)\]]", re.IGNORECASE)


@dataclass
class ChainSheet:
    """`unit` and `tolerance_unit` are the user's, and come before the headings'. `named` are the user's roles."""

    contents: Contents
    roles: Roles
    named: frozenset[str] = frozenset()
    unit: str = ""
    tolerance_unit: str = ""
    warnings: list[str] = field(default_factory=list)
    meanings: dict[str, str] = field(default_factory=dict)
    units: dict[str, set[str]] = field(default_factory=dict)
    _in_nominal: dict[int, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.unit = length_unit("--unit", self.unit)
        self.tolerance_unit = length_unit("--tolerance-unit", self.tolerance_unit)

    @property
    def is_our_own(self) -> bool:
        """Did `link_rows` write this table? Its tolerance is the whole width, and follows from the deviations."""
        return {"upper_mm", "tolerance_mm", "grade"} <= {column.text for column in self.contents.columns}

    def cell(self, role: str, row: int) -> Cell:
        """A cell, "" if the table has no such column."""
        cells = self.contents.data.rows[row]
        return (
            cells[self.roles[role].index]
            if role in self.roles and self.roles[role].index < len(cells)
            else ""
        )

    def text(self, role: str, row: int) -> str:
        """A cell as text. An uncertain encoding is only warned of, since a name changes no result."""
        cell = self.cell(role, row)
        if isinstance(cell, Uncomputed):
            raise self.error(row, role, not_a_number(cell))
        return as_text(cell)

    def callouts(self, role: str, rows: Sequence[int]) -> dict[int, Callout]:
        """A column of lengths, empty if the table has none."""
        if role not in self.roles:
            return dict.fromkeys(rows, Callout())
        return read_callouts(self.contents, self.roles[role], rows)

    def numbers(self, role: str, rows: Sequence[int]) -> dict[int, Amount]:
        """The cells that hold one number. Those that hold anything else are refused."""
        found = self.callouts(role, rows)
        for row, callout in found.items():
            is_symmetric = callout.pair and callout.pair[0].sign == "±" and role in ("plus", "minus")
            if is_symmetric and callout.pair and not callout.number:
                found[row] = Callout(callout.pair[0])
            elif callout.pair or callout.fit:
                raise self.error(row, role, f"write one number here, not '{as_text(self.cell(role, row))}'.")
        return {row: callout.number for row, callout in found.items() if callout.number}

    def mm(self, amount: Amount, role: str, row: int, of: Fraction | None = None) -> Fraction:
        """A length in mm. A percentage is one `of` a size."""
        unit = amount.unit or self._unit(role, row)
        if unit == "pct" and of is not None:
            return amount.value * abs(of) / 100
        if unit not in MM_PER_UNIT:
            raise self.error(row, role, no_length(unit))
        if role == "nominal":
            self._in_nominal[row] = amount.unit
        self.units.setdefault(role, set()).add(unit)
        return amount.value * exact(MM_PER_UNIT[unit])

    def where(self, row: int, role: str = "") -> str:
        """A row or a cell, for a message."""
        return self.contents.where(row, self.roles.get(role))

    def error(self, row: int, role: str, message: str) -> InputError:
        """An error in a cell."""
        return InputError(f"{self.where(row, role)}: {message}")

    def warn(self, rows: Sequence[int], message: str) -> None:
        """A warning about these rows, if there are any."""
        if rows:
            numbers = [self.contents.data.numbers[row] for row in rows]
            self.warnings.append(f"{self.contents.source}, {name_rows(numbers)}: {message}")

    def flag(self, role: str, as_role: str) -> str:
        """The flag that gives a column another role."""
        column = self.roles[role]
        return f"--column {as_role}={column.text if re.fullmatch(r'[A-Za-z_]+', column.text) else column.index + 1}"

    def _unit(self, role: str, row: int) -> str:
        """A column without a unit has the row's, or else that of the sizes."""
        if role in (*DEVIATIONS, "mean_shift") and self.tolerance_unit:
            return self.tolerance_unit
        headed, of_row = self._headed(role), self._of_row(row)
        if role in SIZES and headed and of_row and headed != of_row:
            raise self.error(
                row, "unit", f"says {of_row}, but '{self.roles[role].text}' says {headed}. Correct one."
            )
        if headed and (role not in SIZES or not self.unit):
            return headed
        if role in SIZES and self._in_unit_column in ({"um"}, {"thou"}):
            if not self.unit:
                cure = f"Give the unit of the sizes: --unit {'mm' if of_row == 'um' else 'in'}, or --unit {of_row}."
                raise self.error(row, "unit", f"{of_row} may be meant for the tolerances alone. {cure}")
            return self.unit
        return self._in_nominal.get(row) or of_row or self.unit or self._of_table

    def _headed(self, role: str) -> str:
        column = self.roles.get(role)
        if column is None:
            return ""
        if column.unit in MM_PER_UNIT or (is_unit(column.unit) and column.unit not in ("min", "+/-")):
            return column.unit
        return unit_in(column.text)

    def _of_row(self, row: int) -> str:
        unit = usual_unit(self.text("unit", row))
        if not unit and len(self._in_unit_column) > 1:
            raise self.error(row, "unit", "is empty, and other rows differ in their unit. Fill it in.")
        return unit or next(iter(self._in_unit_column), "")

    @cached_property
    def _in_unit_column(self) -> set[str]:
        return {usual_unit(self.text("unit", row)) for row in range(len(self.contents.data.rows))} - {""}

    @cached_property
    def _of_table(self) -> str:
        if headed := next(filter(None, map(self._headed, SIZES)), ""):
            return headed
        if {"in", "thou"} & set(map(self._headed, DEVIATIONS)):
            return "in"
        titles = (" ".join(filter(None, map(as_text, row))) for row in self.contents.titles)
        stated = {unit_in(title) for title in titles if _UNIT_NOTE.search(title)} - {""}
        if len(stated) > 1 and stated != {"mm", "um"}:
            raise InputError(
                f"{self.contents.source}: the text above the table speaks of {' and '.join(sorted(stated))}. "
                "Give the table's unit with --unit."
            )
        return "in" if "in" in stated else next(iter(stated & {"cm", "m"}), "mm")
