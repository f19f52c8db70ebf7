"""Which rows of a stack-up are links, and which way each one points."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction

from bearinglab.errors import InputError
from bearinglab.files.chains.roles import unused
from bearinglab.files.chains.sheet import DEVIATIONS, SIZES, ChainSheet
from bearinglab.files.chains.sizes import Sizes
from bearinglab.files.chains.words import (
    CLOSING,
    NO,
    PLACEHOLDER,
    RESULTS,
    YES,
    names_chains,
    plain,
    role_of,
    sign_of,
)
from bearinglab.files.tables.cells import Cell, as_text, is_missing, read_number
from bearinglab.files.tables.columns import to_numbers
from bearinglab.standards.interval import exact

_SIGNED = ("sensitivity", "direction")
_ONE_SIDED = re.compile(r"(unilateral|one.sided)\W*(plus|minus|pos\w*|neg\w*|upper|lower)?\W*", re.IGNORECASE)
_TARGET = re.compile(rf"(?:\W*(?:{CLOSING.pattern}))+\W*", re.IGNORECASE)
_CLOSING_KIND = re.compile(rf"(?:{CLOSING.pattern})( (dim\w*|link|ring|gap))?|select|=|±", re.IGNORECASE)


def filled_rows(sheet: ChainSheet, solve: str | None) -> list[int]:
    """The rows without a template's spare ones, and without those that are switched off."""
    rows: list[int] = []
    spare, off = [], []
    count = len(sheet.contents.data.rows)
    lengths = [[sheet.cell(role, row) for role in (*SIZES, *DEVIATIONS, "fit")] for row in range(count)]
    last = max((row for row, cells in enumerate(lengths) if not all(map(_is_nothing, cells))), default=count)
    for row, cells in enumerate(lengths):
        name = sheet.text("name", row)
        is_empty, is_zero = all(map(is_missing, cells)), all(map(_is_nothing, cells))
        is_pointed = _is_pointed(sheet, row)
        is_target = is_empty and _TARGET.fullmatch(name)
        is_unused = is_target or (is_zero and (not name or (_has_signs(sheet) and not is_pointed)))
        is_unfilled = is_empty and rows and (not is_pointed or (row > last and PLACEHOLDER.fullmatch(name)))
        if solve and name.casefold() == solve.strip().casefold():
            rows.append(row)
        elif "include" in sheet.roles and not is_yes(sheet, "include", row):
            off.append(row)
        elif is_unused or is_unfilled:
            spare.append(row)
        else:
            rows.append(row)
    sheet.warn(off, f"left out, since '{sheet.roles['include'].text}' does not say yes." if off else "")
    shown = [r for r in spare if sheet.text("name", r) or any(map(read_number, sheet.contents.data.rows[r]))]
    sheet.warn(shown, "left out as spare, with no size and no tolerance.")
    if not rows:
        raise InputError(f"{sheet.contents.source}: no row has a size. Fill in a row for each link.")
    return rows


def without_closing(sheet: ChainSheet, rows: list[int]) -> list[int]:
    """The rows without the closing dimension, which many tables list among the links."""
    kept = list(rows)
    for row in rows:
        words = [sheet.text(role, row) for role in ("name", "direction")]
        is_pointed = _is_pointed(sheet, row)
        is_bare_total = row == rows[-1] and not any(words) and sheet.text("name", rows[0])
        is_result = RESULTS.fullmatch(words[0].casefold()) or any(map(CLOSING.search, words))
        # A word for a direction that is not known must be refused, not taken for none.
        is_pointed |= not (is_missing(words[1]) or _CLOSING_KIND.fullmatch(words[1]))
        if _has_signs(sheet) and not is_pointed and (is_bare_total or is_result):
            sheet.warn([row], "has no direction, and is left out as the closing dimension.")
            kept.remove(row)
    if not kept:
        raise InputError(f"{sheet.contents.source}: no row has a direction. Write + or - for each link.")
    return kept


def check_one_chain(sheet: ChainSheet, rows: Sequence[int]) -> None:
    """Refuse a table in which a column that is not read would change the sum."""
    for column in filter(None, (sheet.roles.get("name"), *unused(sheet.contents, sheet.roles))):
        cells = sheet.contents.cells(column)
        texts = {row: text for row in rows if (text := as_text(cells[row]))}
        if names_chains(column.text) and 1 < len(set(texts.values())) < len(rows):
            raise InputError(
                f"{sheet.contents.source}: column '{column.text}' names several chains. Give each a file or a "
                "sheet of its own, or delete the column if they are one."
            )
        for row in (row for row, text in texts.items() if _ONE_SIDED.fullmatch(text)):
            if read_number(sheet.cell("tolerance", row)) and not sheet.roles.keys() & {
                "upper",
                "plus",
                "max",
            }:
                raise sheet.error(
                    row, "tolerance", f"is called '{texts[row]}'. Write it as +0.1/0 or 0/-0.1."
                )


def without_sums(sheet: ChainSheet, sizes: Sizes, times: dict[int, Fraction]) -> dict[int, Fraction]:
    """Without a row that is called a gap or a total, or is last and has no name, and equals the others' sum."""
    names = {row: sheet.text("name", row) for row in times}
    signed = {row: times[row] * sizes.nominals.get(row, 0) for row in times}
    suspects = [
        row for row, name in names.items() if CLOSING.search(name) or RESULTS.fullmatch(name.casefold())
    ]
    if times and "name" in sheet.roles and not names[max(times)]:
        suspects.append(max(times))
    sums = []
    for row in suspects:
        is_label = not names[row] or _TARGET.fullmatch(names[row]) or RESULTS.fullmatch(names[row].casefold())
        for left_out in ({row}, set(suspects)):
            others = [other for other in times if other not in left_out]
            total = sum((signed[other] for other in others), Fraction())
            is_sum = len(others) > 1 and signed[row] and abs(abs(total) - abs(signed[row])) < 1e-9
            # A shaft's "total length" is the sum of its parts too, but it has a tolerance of its own.
            is_bare_sum = total * signed[row] > 0 or row not in sizes.deviations
            if is_sum and ((is_bare_sum and is_label) or _sums_tolerances(sizes, times, row, others)):
                sums.append(row)
                break
    sheet.warn(sums, "is the sum of the other rows, and is left out as the closing dimension.")
    for row in (row for row in suspects if row not in sums):
        is_bare = CLOSING.fullmatch(names[row]) and not (
            _has_signs(sheet) and sum(signed.values(), Fraction())
        )
        if is_bare or RESULTS.fullmatch(names[row].casefold()):
            sheet.warn([row], f"'{names[row]}' is added as a link. Delete the row if it is a result.")
    return {row: value for row, value in times.items() if row not in sums}


def _sums_tolerances(sizes: Sizes, times: dict[int, Fraction], row: int, others: list[int]) -> bool:
    widths = {r: float(abs(times[r] * (high - low))) for r, (high, low) in sizes.deviations.items()}
    parts = [widths.get(other, 0) for other in others]
    return any(
        math.isclose(widths.get(row, -1), whole, rel_tol=0.01) for whole in (sum(parts), math.hypot(*parts))
    )


def sensitivities(sheet: ChainSheet, rows: Sequence[int], sizes: Sizes) -> dict[int, Fraction]:
    """How many times each row counts. A sign that a nominal carries moves here, and leaves a size."""
    columns = [_signed_numbers(sheet, role, rows, sizes) for role in _SIGNED if role in sheet.roles]
    times = columns[0] if columns else dict.fromkeys(rows, Fraction(1))
    if len(columns) == 2:
        has_signs = any(value < 0 for value in times.values())
        for row in (row for row in rows if has_signs and times[row] * columns[1][row] < 0):
            raise sheet.error(
                row, "direction", "contradicts the sign of the sensitivity. Correct one of them."
            )
        times = {row: abs(times[row]) * columns[1][row] for row in rows}
    negative = [row for row in rows if sizes.nominals.get(row, 0) < 0]
    subtracting = [row for row in rows if times[row] < 0 and sizes.nominals.get(row)]
    if not columns:
        _check_without_directions(sheet, rows, sizes, negative)
        times |= dict.fromkeys(negative, Fraction(-1))
    elif negative and negative == subtracting and len(negative) < len(rows) and not sheet.is_our_own:
        sheet.warn(negative, "the nominal and the direction are both negative. The link is subtracted, once.")
    else:
        twice = [row for row in negative if row in subtracting and not sheet.is_our_own]
        sheet.warn(twice, "the nominal and the direction are both negative, so the link adds.")
        return times
    sizes.nominals.update({row: -sizes.nominals[row] for row in negative})
    return times


def is_yes(sheet: ChainSheet, role: str, row: int) -> bool:
    """A cell of yes or no."""
    text = sheet.text(role, row)
    if text.casefold() not in YES + NO:
        raise sheet.error(row, role, f"write yes or no, not '{text}'.")
    return text.casefold() in YES


def _check_without_directions(
    sheet: ChainSheet, rows: Sequence[int], sizes: Sizes, negative: list[int]
) -> None:
    if "subtracted" in sheet.roles:
        sheet.meanings["nominal"] = "size that adds"
    elif negative:
        sheet.meanings["nominal"] = "nominal size, subtracted where negative"
        sheet.warn(
            [row for row in negative if sum(sizes.deviations.get(row, ()))],
            "the deviations are taken to be those of the size on the drawing, so -20 0/-0.1 subtracts 19.9 to 20.",
        )
    elif not sheet.named & set(_SIGNED):
        for column in unused(sheet.contents, sheet.roles):
            cells = sheet.contents.cells(column)
            numbers = [
                reading.point or reading.comma or 0 for row in rows if (reading := read_number(cells[row]))
            ]
            if len(numbers) == len(rows) and min(numbers) < 0 < max(numbers):
                raise InputError(
                    f"{sheet.contents.source}: there is no column 'sensitivity'. If '{column.text}' is it, give "
                    f"--column sensitivity={column.index + 1}. If every link adds, give --column sensitivity= "
                    "with nothing after it."
                )
            if len({as_text(cells[row]) for row in rows}) == 2 and not role_of(column.text):
                raise InputError(
                    f"{sheet.contents.source}: there is no column 'direction'. If '{column.text}' is it, write + "
                    f"and - there and give --column direction={column.index + 1}. If every link adds, give "
                    "--column direction= with nothing after it."
                )
        sheet.warnings.append(
            f"{sheet.contents.source}: there is no column 'sensitivity' or 'direction', and no negative nominal, "
            "so every link adds."
        )


def _signed_numbers(sheet: ChainSheet, role: str, rows: Sequence[int], sizes: Sizes) -> dict[int, Fraction]:
    cells: list[Cell] = []
    for row in rows:
        cell = sheet.cell(role, row)
        is_even = sizes.nominals.get(row) == 0 and not sum(sizes.deviations.get(row, (1,)))
        if is_even and plain(sheet.text(role, row)) in ("", "±"):
            cell = 1.0  # A runout of 0 +-0.01 is the same either way.
        if not _points(cell):
            text = sheet.text(role, row)
            what = f"'{text}' is no direction" if text else "is empty"
            raise sheet.error(
                row, role, f"{what}. Write + or -, add or subtract, or a number such as 1 or -2."
            )
        cells.append(cell if read_number(cell) else float(sign_of(as_text(cell)) or 0))
    values = to_numbers(cells, sheet.contents.notation, "", False, lambda i: sheet.where(rows[i], role))
    if role == "direction" and set(values) == {0, 1}:
        sheet.warn(
            [r for r, v in zip(rows, values, strict=True) if not v],
            "a direction of 0 leaves the link out. Write -1 to subtract it.",
        )
    return dict(zip(rows, map(exact, values), strict=True))


def _has_signs(sheet: ChainSheet) -> bool:
    return bool(sheet.roles.keys() & _SIGNED)


def _is_pointed(sheet: ChainSheet, row: int) -> bool:
    """Has the row a direction? In a row with no tolerance, where dashes mean "none", a dash is no minus."""
    tolerances = [sheet.cell(role, row) for role in (*DEVIATIONS, "min", "max", "fit")]
    is_dashed = all(map(is_missing, tolerances)) and "-" in (plain(as_text(cell)) for cell in tolerances)
    if is_dashed and (is_missing(sheet.cell("nominal", row)) or CLOSING.search(sheet.text("name", row))):
        return any(_points(cell := sheet.cell(role, row)) and not is_missing(cell) for role in _SIGNED)
    return any(_points(sheet.cell(role, row)) for role in _SIGNED)


def _points(cell: Cell) -> bool:
    return bool(read_number(cell) or sign_of(as_text(cell)))


def _is_nothing(cell: Cell) -> bool:
    reading = read_number(cell)
    return not (reading.point or reading.comma) if reading else is_missing(cell)
