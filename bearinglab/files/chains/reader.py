"""From a table to the links of a chain, and back."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from bearinglab.errors import InputError, suggest
from bearinglab.files.chains.roles import assign_roles, unused, vocabulary
from bearinglab.files.chains.rows import (
    check_one_chain,
    filled_rows,
    is_yes,
    sensitivities,
    without_closing,
    without_sums,
)
from bearinglab.files.chains.sheet import SIZES, ChainSheet
from bearinglab.files.chains.sizes import Sizes, mean_shifts, read_sizes
from bearinglab.files.chains.words import ROLES, distribution_of, role_of
from bearinglab.files.tables.cells import is_missing
from bearinglab.files.tables.contents import read_contents
from bearinglab.files.tables.reader import DataTable, contents_of
from bearinglab.standards.grades import grade_label
from bearinglab.tolerance.links import MOST_LINKS, Link

_MEANINGS = {
    "nominal": "nominal size", "subtracted": "size that subtracts", "upper": "upper deviation",
    "lower": "lower deviation", "plus": "upper deviation", "minus": "lower deviation",
    "tolerance": "plus and minus", "band": "whole tolerance, half to each side", "max": "largest size",
    "min": "smallest size", "fit": "ISO 286 class", "unit": "unit of the row", "count": "number of such parts",
    "include": "whether the row counts", "cpk": "Cpk", "sigma": "standard deviations to each limit",
    "process_limit": "least tolerance", "mean": "mean of the parts",
    "mean_shift": "mean of the parts, less the middle of the limits",
}  # fmt: skip


@dataclass(frozen=True)
class ChainTable:
    """The links of a table. An empty nominal or deviation reads as 0, and `empty` says where it was.

    `columns` tells how each was understood, by heading. `unit` is that in which most sizes were written.
    """

    links: tuple[Link, ...]
    empty: tuple[tuple[int, str, str], ...]
    warnings: tuple[str, ...]
    columns: Mapping[str, str] = field(default_factory=dict)
    unit: str = "mm"

    def require(self, nominals: Sequence[int], deviations: Sequence[int]) -> None:
        """Refuse an empty cell among the nominals and deviations of these rows."""
        spare = [f"'{heading}'" for heading, meaning in self.columns.items() if meaning == "not used"]
        hint = f" If it is under {' or '.join(spare[:5])}, give --column ROLE=HEADING." if spare else ""
        for row, column, where in self.empty:
            if row in (nominals if column == "nominal" else deviations):
                raise InputError(
                    f"{where}: link '{self.links[row].name}' has no {column} value. Write it, with 0 for none. "
                    "Only what --solve or --allocate is to find may be left empty." + hint
                )


def load_chain(
    path: str | Path,
    *,
    columns: Mapping[str, str] | None = None,
    unit: str | None = None,
    tolerance_unit: str | None = None,
    cpk: float | None = None,
    solve: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> ChainTable:
    """The links in a file. `columns` gives headings by role, and `solve` names a row that may be empty.

    Parameters
    ----------
    path : path
        A table with one link in each row.
    columns : mapping, optional
        For a role such as "nominal", the heading or number of its column. Default: found from the headings.
    unit : str, optional
        The unit of the sizes, such as "in". Default: that of the table, or mm.
    tolerance_unit : str, optional
        The unit of the deviations, such as "um". Default: that of the table, or of the sizes.
    cpk : float, optional
        The Cpk of the normal links that give none. Default: 1.
    solve : str, optional
        The link that is to be solved for.
    decimal : str, optional
        The decimal mark, "point" or "comma". Default: detected.
    encoding : str, optional
        The encoding of a text file, such as "cp1252". Default: detected.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1.

    Returns
    -------
    ChainTable
        The links, in mm, and how each column was understood.
    """
    named = columns or {}
    contents = read_contents(path, decimal, encoding, sheet, vocabulary(named))
    roles = assign_roles(contents, named)
    return _read(ChainSheet(contents, roles, frozenset(named), unit or "", tolerance_unit or ""), cpk, solve)


def read_chain(table: DataTable, cpk: float | None = None) -> ChainTable:
    """The table's links. `cpk` is that of the normal links that give none.

    Parameters
    ----------
    table : DataTable
        From `read_table`, with one link in each row.
    cpk : float, optional
        The Cpk of the normal links that give none. Default: 1.

    Returns
    -------
    ChainTable
        The links, in mm, and how each column was understood.
    """
    contents = contents_of(table)
    return _read(ChainSheet(contents, assign_roles(contents, {})), cpk, None)


def link_rows(links: Sequence[Link]) -> list[dict[str, Any]]:
    """Rows that `read_chain` reads back, with each link's tolerance and grade.

    Parameters
    ----------
    links : sequence of Link
        The links of the chain, with sizes in mm.

    Returns
    -------
    list of dict
        One row for each link, with lengths in mm.
    """
    shifted = any(link.mean_shift_mm for link in links)
    return [
        {
            "name": link.name,
            "sensitivity": link.sensitivity,
            "nominal_mm": link.nominal_mm,
            "upper_mm": link.upper_mm,
            "lower_mm": link.lower_mm,
            "tolerance_mm": link.tolerance_mm,
            "grade": grade_label(link.nominal_mm, link.tolerance_mm),
            "distribution": link.distribution,
            "cpk": link.cpk if link.distribution == "normal" else None,
            "fixed": link.fixed,
            "process_limit_mm": link.process_limit_mm,
            "cost": link.cost,
        }
        | ({"mean_shift_mm": link.mean_shift_mm} if shifted else {})
        for link in links
    ]


def _read(sheet: ChainSheet, cpk: float | None, solve: str | None) -> ChainTable:
    if cpk is not None and not 0.01 <= cpk <= 100:
        raise InputError(f"--cpk: must be between 0.01 and 100, not {cpk:g}.")
    rows = filled_rows(sheet, solve)
    _check_count(sheet, len(rows))
    rows = without_closing(sheet, rows)
    check_one_chain(sheet, rows)
    sizes = read_sizes(sheet, rows)
    times = without_sums(sheet, sizes, sensitivities(sheet, rows, sizes))
    counts, options = _counts(sheet, list(times)), _options(sheet, sizes, list(times), cpk)
    links: list[Link] = []
    empty = []
    for number, row in enumerate(times, 1):
        name = sheet.text("name", row) or f"link {number}"
        upper, lower = sizes.deviations.get(row, (0, 0))
        try:
            numbers = (sizes.nominals.get(row, 0), upper, lower, times[row])
            link = Link(name, *map(_float, numbers), **options[row])  # type: ignore[arg-type]
        except InputError as error:
            raise InputError(f"{sheet.where(row)}: {error}") from None
        missing = [] if row in sizes.nominals else ["nominal"]
        if row not in sizes.deviations:
            missing += ["upper", "lower"]
        for copy in range(1, counts[row] + 1):
            empty += [(len(links), role, sheet.where(row, role)) for role in missing]
            links.append(link if counts[row] == 1 else replace(link, name=f"{name} ({copy})"))
    warnings = (*sheet.contents.warnings, *sheet.warnings, *_unknown_columns(sheet))
    units = {unit for role in SIZES for unit in sheet.units.get(role, ())}
    return ChainTable(
        tuple(links), tuple(empty), warnings, _understood(sheet), units.pop() if len(units) == 1 else "mm"
    )


def _float(value: Fraction | int) -> float:
    return float(max(-(10**300), min(value, 10**300)))


def _check_count(sheet: ChainSheet, count: int) -> None:
    if count > MOST_LINKS:
        raise InputError(f"{sheet.contents.source}: {count} links are too many. The limit is {MOST_LINKS}.")


def _plain_numbers(sheet: ChainSheet, role: str, rows: Sequence[int]) -> dict[int, Fraction]:
    amounts = sheet.numbers(role, rows)
    for row in (row for row, amount in amounts.items() if amount.unit):
        raise sheet.error(row, role, "write a plain number, without a unit.")
    return {row: amount.value for row, amount in amounts.items()}


def _counts(sheet: ChainSheet, rows: Sequence[int]) -> dict[int, int]:
    """Several parts of one kind vary independently, so each becomes a link."""
    given = _plain_numbers(sheet, "count", rows)
    for row in (row for row, count in given.items() if count < 0 or count.denominator > 1):
        raise sheet.error(row, "count", "write a whole number of parts.")
    sheet.warn([row for row, count in given.items() if not count], "left out, with a count of 0.")
    counts = {row: int(given.get(row, 1)) for row in rows}
    _check_count(sheet, sum(counts.values()))
    return counts


def _options(
    sheet: ChainSheet, sizes: Sizes, rows: Sequence[int], cpk: float | None
) -> dict[int, dict[str, Any]]:
    """Each link's distribution, and what allocation needs of it."""
    cpks, shifts = _cpks(sheet, sizes, rows), mean_shifts(sheet, sizes, rows)
    costs, limits = _plain_numbers(sheet, "cost", rows), sheet.numbers("process_limit", rows)
    options: dict[int, dict[str, Any]] = {}
    for row in rows:
        shape = "" if is_missing(sheet.cell("distribution", row)) else sheet.text("distribution", row)
        shape, level = distribution_of(shape or "normal")
        given = options[row] = {"distribution": shape, "mean_shift_mm": _float(shifts.get(row, 0))}
        if shape == "normal":
            given["cpk"] = _float(cpks.pop(row)) if row in cpks else level / 3 if level else cpk or 1.0
        given["fixed"], given["cost"] = is_yes(sheet, "fixed", row), _float(costs.get(row, 1))
        given["process_limit_mm"] = (
            _float(sheet.mm(limits[row], "process_limit", row)) if row in limits else 0.0
        )
    sheet.warn(
        [row for row in cpks if cpks[row] != 1], "only a normal part has a Cpk, so this one's is not used."
    )
    return options


def _cpks(sheet: ChainSheet, sizes: Sizes, rows: Sequence[int]) -> dict[int, Fraction]:
    sigmas = _plain_numbers(sheet, "sigma", rows)
    # "Sigma" may as well head each part's standard deviation, which is less than its tolerance.
    widths = {row: upper - lower for row, (upper, lower) in sizes.deviations.items()}
    if "sigma" not in sheet.named and not all(
        max(1, widths.get(row, 0)) <= n <= 12 for row, n in sigmas.items()
    ):
        del sheet.roles["sigma"]
        sigmas = {}
    return {row: level / 3 for row, level in sigmas.items()} | _plain_numbers(sheet, "cpk", rows)


def _understood(sheet: ChainSheet) -> dict[str, str]:
    by_column = dict.fromkeys(unused(sheet.contents, sheet.roles), "not used")
    for role, column in sheet.roles.items():
        meaning = sheet.meanings.get(role) or _MEANINGS.get(role, role)
        units = " or ".join("inches" if unit == "in" else unit for unit in sorted(sheet.units.get(role, ())))
        by_column[column] = f"{meaning}, in {units}" if units and meaning != "not used" else meaning
    return {column.text: by_column[column] for column in sorted(by_column, key=lambda column: column.index)}


def _unknown_columns(sheet: ChainSheet) -> Iterator[str]:
    unknown = []
    for column in unused(sheet.contents, sheet.roles):
        role, _ = role_of(column.text) or ("", 0)
        hint = "" if role or " " in column.label else suggest(column.label, ROLES)
        if hint.startswith("Did"):
            yield f"{sheet.contents.source}: column '{column.text}' is not used. {hint}"
        elif role not in ("name", "note", *sheet.named):
            unknown.append(f"'{column.text}'")
    if unknown:
        what = f"column {unknown[0]} is" if len(unknown) == 1 else f"columns {', '.join(unknown[:20])} are"
        yield f"{sheet.contents.source}: {what} not used. To use one, give --column ROLE=HEADING."
