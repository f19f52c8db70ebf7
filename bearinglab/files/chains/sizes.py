"""Each row's nominal and deviations in mm, from whichever form the table gives them in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from bearinglab.errors import InputError
from bearinglab.files.chains.callouts import Amount, Callout
from bearinglab.files.chains.roles import may_hold_nominals, no_column
from bearinglab.files.chains.sheet import DEVIATIONS, ChainSheet
from bearinglab.files.chains.words import MM_PER_UNIT, speaks_of_tolerance
from bearinglab.files.tables.cells import as_text
from bearinglab.standards.fits import deviations_mm
from bearinglab.standards.grades import LARGEST_GRADED_MM, it_tolerance_mm
from bearinglab.standards.interval import exact

Nominals = dict[int, Fraction]
# The upper and the lower deviation, by row.
Pairs = dict[int, tuple[Fraction, Fraction]]


@dataclass(frozen=True)
class Sizes:
    """A row that gives no nominal, or no deviations, is absent from them."""

    nominals: Nominals
    deviations: Pairs


def read_sizes(sheet: ChainSheet, rows: Sequence[int]) -> Sizes:
    """Where a row has its tolerance in several forms, the most explicit one counts."""
    written = sheet.callouts("nominal", rows)
    nominals = {row: sheet.mm(cell.number, "nominal", row) for row, cell in written.items() if cell.number}
    for row, amount in sheet.numbers("subtracted", rows).items():
        nominals[row] = nominals.get(row, Fraction()) - abs(sheet.mm(amount, "subtracted", row))
    _settle_limits(sheet, rows, written)
    tolerances = _tolerances(sheet, rows, nominals)
    sides = _sides(sheet, rows, nominals, tolerances)
    forms = {
        "upper" if "upper" in sheet.roles else "plus": sides,
        "nominal": {
            r: pair for r, cell in written.items() if (pair := _in_cell(sheet, cell, "nominal", r, nominals))
        },
        "tolerance": {} if sheet.is_our_own else tolerances,
        "band": _bands(sheet, rows, nominals),
        "max": _limits(sheet, rows, nominals),
    }
    forms["fit"] = _fits(sheet, rows, nominals, {row for form in forms.values() for row in form})
    if sheet.is_our_own:
        sheet.meanings["tolerance"] = "not used"
    if forms["nominal"]:
        sheet.meanings["nominal"] = "nominal size with its tolerance"
    deviations: Pairs = {}
    source: dict[int, str] = {}
    for role, form in forms.items():
        if form and form.keys() <= deviations.keys() and role != "nominal":
            sheet.meanings |= dict.fromkeys(
                ("min", "max") if role == "max" else (role,), "a check of the tolerance"
            )
        differing = [r for r in form if r in deviations and not _agree(deviations[r], form[r], role)]
        if differing:
            used, other = (sheet.roles[key].text for key in (source[differing[0]], role))
            sheet.warn(differing, f"'{other}' gives another tolerance than '{used}', which is the one used.")
        source = dict.fromkeys(form, role) | source
        deviations = form | deviations
    _check_scale(
        sheet, nominals, {row: pair for row, pair in deviations.items() if source[row] in DEVIATIONS}
    )
    if not nominals and "nominal" not in sheet.roles:
        sheet.warnings.append(
            f"{sheet.contents.source}: there is no column of nominals, so each is 0, and the result is the "
            "deviation of the closing dimension."
        )
        nominals = dict.fromkeys(rows, Fraction())
    return Sizes(nominals, deviations)


def mean_shifts(sheet: ChainSheet, sizes: Sizes, rows: Sequence[int]) -> dict[int, Fraction]:
    """How far the mean of each row's parts lies above the middle of its limits, where the table tells."""
    shifts = {}
    for role in ("mean", "mean_shift"):
        for row, amount in sheet.numbers(role, rows).items():
            upper, lower = sizes.deviations.get(row, (Fraction(), Fraction()))
            nominal, shift = sizes.nominals.get(row, Fraction()), sheet.mm(amount, role, row)
            if role == "mean":
                # A size, perhaps with the sign of its direction, or else a deviation from the nominal.
                size = abs(shift) if nominal > 0 else -abs(shift)
                shift = (size - nominal if abs(size - nominal) < abs(shift) else shift) - (upper + lower) / 2
            if row in sizes.deviations and abs(shift) > (upper - lower) / 2 and role not in sheet.named:
                raise sheet.error(
                    row,
                    role,
                    f"puts the mean of the parts outside their limits. If that is so, give {sheet.flag(role, role)}. "
                    f"If the column is no length, give --column {role}= with nothing after it.",
                )
            shifts[row] = shift
    return shifts


def _settle_limits(sheet: ChainSheet, rows: Sequence[int], nominals: dict[int, Callout]) -> None:
    """Min and max columns whose numbers lie nearer to 0 than to the nominals hold deviations."""
    ends = [
        (abs(high.value + low.value), abs(nominal.value))
        for row, (high, low) in _both(sheet, "max", "min", rows).items()
        if (nominal := nominals[row].number) and nominal.value
    ]
    if ends and all(twice_middle < nominal for twice_middle, nominal in ends):
        pair = {"upper": sheet.roles.pop("max"), "lower": sheet.roles.pop("min")}
        if not sheet.roles.keys() & {"upper", "plus"}:
            sheet.roles |= pair


def _in_cell(
    sheet: ChainSheet, cell: Callout, role: str, row: int, nominals: Nominals
) -> tuple[Fraction, Fraction] | None:
    if not (cell.pair or cell.fit):
        return None
    if row not in nominals and (cell.fit or role == "nominal"):
        raise sheet.error(row, role, f"'{as_text(sheet.cell(role, row))}' needs a nominal size. Write one.")
    if cell.pair:
        first, second = (sheet.mm(amount, role, row, nominals.get(row)) for amount in cell.pair)
        return max(first, second), min(first, second)
    try:
        limits = deviations_mm(float(abs(nominals[row])), cell.fit)
    except InputError as error:
        raise sheet.error(row, role, str(error)) from None
    return exact(limits.max), exact(limits.min)


def _tolerances(sheet: ChainSheet, rows: Sequence[int], nominals: Nominals) -> Pairs:
    pairs: Pairs = {}
    for row, cell in sheet.callouts("tolerance", rows).items():
        if cell.number and (cell.pair or cell.fit or (cell.number.sign and cell.number.value)):
            raise sheet.error(
                row,
                "tolerance",
                f"'{as_text(sheet.cell('tolerance', row))}' may be one side or both. "
                "Write it as 0.1 for both, or as +0.1/0 or 0/-0.1.",
            )
        if cell.number:
            half = sheet.mm(cell.number, "tolerance", row, nominals.get(row))
            pairs[row] = half, -half
        elif pair := _in_cell(sheet, cell, "tolerance", row, nominals):
            pairs[row] = pair
    return pairs


def _bands(sheet: ChainSheet, rows: Sequence[int], nominals: Nominals) -> Pairs:
    widths = {
        r: sheet.mm(amount, "band", r, nominals.get(r)) for r, amount in sheet.numbers("band", rows).items()
    }
    return {row: (abs(width) / 2, -abs(width) / 2) for row, width in widths.items()}


def _fits(sheet: ChainSheet, rows: Sequence[int], nominals: Nominals, given: set[int]) -> Pairs:
    pairs: Pairs = {}
    for row in rows:
        if text := sheet.text("fit", row).strip("-"):
            if "/" in text and row not in given:
                raise sheet.error(
                    row, "fit", f"'{text}' is two parts. Give the hole and the shaft a row each."
                )
            try:
                pairs[row] = _in_cell(sheet, Callout(fit=text), "fit", row, nominals) or (
                    Fraction(),
                    Fraction(),
                )
            except InputError:
                if row not in given:
                    raise
    return pairs


def _both(sheet: ChainSheet, upper: str, lower: str, rows: Sequence[int]) -> dict[int, tuple[Amount, Amount]]:
    uppers, lowers = sheet.numbers(upper, rows), sheet.numbers(lower, rows)
    for row in sorted(uppers.keys() ^ lowers.keys()):
        cure = (
            "one limit is empty. Write both"
            if upper == "max"
            else "one deviation is empty. Write both, with 0 for none"
        )
        raise sheet.error(row, lower if row in uppers else upper, f"{cure}.")
    return {row: (uppers[row], lowers[row]) for row in uppers}


def _sides(sheet: ChainSheet, rows: Sequence[int], nominals: Nominals, tolerances: Pairs) -> Pairs:
    upper, lower = (
        ("upper" if "upper" in sheet.roles else "plus"),
        ("lower" if "lower" in sheet.roles else "minus"),
    )
    written = _both(sheet, upper, lower, rows)
    pairs = {
        row: (sheet.mm(high, upper, row, nominals.get(row)), sheet.mm(low, lower, row, nominals.get(row)))
        for row, (high, low) in written.items()
    }
    if "nominal" not in sheet.roles and pairs:
        are_sizes = [lower != "minus" and 0 < high <= 2 * low and high != low for high, low in pairs.values()]
        if any(are_sizes) and all(0 < high <= 2 * low for high, low in pairs.values()):
            sheet.meanings |= {upper: "largest size", lower: "smallest size"}
            return _about_nominals(pairs, nominals)
        if "nominal" not in sheet.named and (
            any(are_sizes) or may_hold_nominals(sheet.contents, sheet.roles)
        ):
            raise no_column(sheet.contents, "nominal")
    sized = [row for row, pair in pairs.items() if _holds_size(pair, nominals.get(row))]
    if sized and lower == "lower" and not sheet.is_our_own:
        for row in (row for row in pairs if row not in sized and nominals.get(row) and any(pairs[row])):
            raise sheet.error(
                sized[0],
                upper,
                f"upper and lower look like sizes here, and like deviations in row {sheet.contents.data.numbers[row]}. "
                "Write them all in one way.",
            )
        sheet.warn(
            sized, "upper and lower look like sizes, and are read as the largest and the smallest size."
        )
        sheet.meanings |= {upper: "largest size", lower: "smallest size"}
        return _about_nominals(pairs, nominals)
    bare = [row for row, (_, low) in written.items() if low.value > 0 and low.sign != "+"]
    if bare and not _is_derived(tolerances, pairs) and _lacks_signs(sheet, lower, nominals, pairs, bare):
        sheet.meanings[lower] = "lower deviation without its minus sign"
        return {row: (high, -low if row in bare else low) for row, (high, low) in pairs.items()}
    return pairs


def _lacks_signs(sheet: ChainSheet, role: str, nominals: Nominals, pairs: Pairs, bare: list[int]) -> bool:
    """Do the `bare` rows, whose lower deviation has no sign, mean minus? 25 k6 is +0.015/+0.002, so not always."""
    has_minus = any(low < 0 for _, low in pairs.values())
    equal = [row for row in bare if pairs[row][0] == pairs[row][1]]
    crossed = [row for row in bare if 0 <= pairs[row][0] < pairs[row][1]]
    if role == "minus" and (not has_minus or role in sheet.named):
        return True
    as_minus, as_lower = sheet.flag(role, "minus"), sheet.flag(role, "lower")
    is_tolerance = role == "minus" or speaks_of_tolerance(sheet.roles[role].text)
    if (equal or (crossed and is_tolerance)) and not has_minus:
        sheet.warn(
            bare, f"the lower deviation has no minus sign, and is read as if it had. {as_minus} confirms it."
        )
        return True
    if equal or crossed:
        what = "equals the upper one, which leaves no tolerance" if equal else "is above the upper one"
        raise sheet.error(
            (equal or crossed)[0],
            role,
            f"the lower deviation {what}. If its minus sign is left out, write it, or give {as_minus}.",
        )
    if (
        role in sheet.named
        or any(high < low for high, low in pairs.values())
        or (has_minus and role == "lower")
    ):
        return False
    cure = (
        f"Give {as_minus} if its minus sign is left out, or {as_lower} if both limits lie above the nominal."
    )
    if is_tolerance and not all(_is_iso_class(nominals.get(row), pairs[row]) for row in bare):
        raise sheet.error(bare[0], role, f"the lower tolerance has no sign. {cure}")
    sheet.warn(bare, f"the lower deviation has no sign, and is read as plus. {cure}")
    return False


def _is_iso_class(nominal: Fraction | None, pair: tuple[Fraction, Fraction]) -> bool:
    """Are these the limits of one of the usual classes that lie above the nominal?"""
    if not nominal or abs(nominal) > 500:
        return False
    classes = (f"{letter}{grade}" for letter in "kmnprsEFG" for grade in (5, 6, 7, 8))
    return any(
        deviations_mm(float(abs(nominal)), name) == (float(pair[1]), float(pair[0])) for name in classes
    )


def _limits(sheet: ChainSheet, rows: Sequence[int], nominals: Nominals) -> Pairs:
    written = _both(sheet, "max", "min", rows)
    pairs = {r: (sheet.mm(high, "max", r), sheet.mm(low, "min", r)) for r, (high, low) in written.items()}
    return _about_nominals(pairs, nominals)


def _about_nominals(limits: Pairs, nominals: Nominals) -> Pairs:
    """Limits of size as deviations. A row without a nominal gets their middle."""
    pairs: Pairs = {}
    for row, ends in limits.items():
        nominal = nominals.setdefault(row, sum(ends, Fraction()) / 2)
        sizes = [abs(end) for end in ends] if nominal < 0 else list(ends)
        pairs[row] = max(sizes) - abs(nominal), min(sizes) - abs(nominal)
    return pairs


def _holds_size(pair: tuple[Fraction, Fraction], nominal: Fraction | None) -> bool:
    if not nominal:
        return False
    high, low = (abs(float(end) / float(nominal)) for end in pair)
    return pair[0] * pair[1] > 0 and (0.5 < low <= 1 <= high < 1.5 or 0.9 < low <= high < 1.1)


def _is_derived(tolerances: Pairs, sides: Pairs) -> bool:
    """Is the tolerance column just the upper deviation less the lower?"""
    both = tolerances.keys() & sides.keys()
    return bool(both) and all(abs(tolerances[r][0] - sides[r][0] + sides[r][1]) < 1e-9 for r in both)


def _agree(used: tuple[Fraction, Fraction], other: tuple[Fraction, Fraction], role: str) -> bool:
    width, others = used[0] - used[1], other[0] - other[1]
    # A tolerance beside the deviations may be their whole width, or half of it.
    return any(
        abs(times * width - others) <= others / 50 for times in ((1, 2) if role == "tolerance" else (1,))
    )


def _check_scale(sheet: ChainSheet, nominals: Nominals, pairs: Pairs) -> None:
    """Deviations in micrometres under a heading in mm, or in thousandths under one in inches."""
    units = {unit for role in DEVIATIONS for unit in sheet.units.get(role, ())}
    sized = [(max(map(abs, pair)), abs(nominals[row])) for row, pair in pairs.items() if nominals.get(row)]
    if "m" in units and not sheet.tolerance_unit and any(reach > size for reach, size in sized):
        raise InputError(
            f"{sheet.contents.source}: in metres, as their heading says, the deviations exceed the sizes. "
            "Give their unit with --tolerance-unit."
        )
    if sheet.tolerance_unit or units not in ({"mm"}, {"in"}):
        return
    (unit,) = units
    reaches = {row: max(map(abs, pair)) for row, pair in pairs.items() if any(pair)}
    least = MM_PER_UNIT[unit] / 2
    coarse = list(_coarse(nominals, {row: reach for row, reach in reaches.items() if reach >= 2 * least}))
    small, name = ("um", "micrometres") if unit == "mm" else ("thou", "thousandths of an inch")
    message = (
        f"the deviations are very large for their sizes in {unit}, and look like {name}. "
        f"Give --tolerance-unit {small} if they are, or --tolerance-unit {unit} if they are not."
    )
    # A rough part may have 10 +5/-1. None has 52.515 +4/0, or 25 +21/0.
    absurd = any(
        (nominals[row] * 2).denominator > 1 or 3 <= abs(nominals[row]) / 2 < reaches[row] for row in coarse
    )
    if absurd and len(reaches) > 1 and min(reaches.values()) >= least:
        raise InputError(f"{sheet.where(coarse[0])}: {message}")
    sheet.warn(coarse, message)


def _coarse(nominals: Nominals, reaches: dict[int, Fraction]) -> Iterator[int]:
    for row, reach in reaches.items():
        size = abs(nominals.get(row, Fraction()))
        is_to_the_micrometre = (size * 100).denominator > 1
        if 0 < size <= LARGEST_GRADED_MM and (
            is_to_the_micrometre or reach > it_tolerance_mm(float(size), 16)
        ):
            yield row
