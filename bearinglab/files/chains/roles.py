"""Which column of a stack-up holds what: by the user's word, by its heading, or by its cells."""

from collections.abc import Iterator, Mapping

from bearinglab.errors import InputError, suggest
from bearinglab.files.chains.callouts import is_callout
from bearinglab.files.chains.words import CLOSING, RESULTS, ROLES, role_of, sign_of, speaks_of_mean
from bearinglab.files.tables.cells import Uncomputed, as_text, is_blank, is_missing, read_number
from bearinglab.files.tables.contents import Contents
from bearinglab.files.tables.headings import Heading, matches
from bearinglab.files.tables.locating import Vocabulary

Roles = dict[str, Heading]

# Roles that exclude each other: a table has one column for each side of its tolerances.
_RIVALS = {"upper": "plus", "plus": "upper", "lower": "minus", "minus": "lower"}


def vocabulary(named: Mapping[str, str]) -> Vocabulary:
    """How to find a chain in a file, given the headings that the user `named`."""

    def is_heading(text: str) -> bool:
        column = [Heading.of(0, text, "")]
        return bool(role_of(text)) or any(matches(name, column) for name in named.values() if name)

    return Vocabulary(is_heading, RESULTS)


def assign_roles(contents: Contents, named: Mapping[str, str]) -> Roles:
    """The column of each role. A role that is `named` as "" has none."""
    for role in named:
        if role not in ROLES:
            raise InputError(f"--column {role}=: '{role}' is no role of a column. {suggest(role, ROLES)}")
    roles = {role: contents.column(name) for role, name in named.items() if name}
    for role in roles.keys() & _RIVALS.keys():
        if _RIVALS[role] in roles:
            raise InputError(f"--column: give {' or '.join(sorted((role, _RIVALS[role])))}, not both.")
    closed = {*named, *(_RIVALS.get(role) for role in named)}
    guesses = [
        (*guess, c) for c in contents.columns if c not in roles.values() and (guess := _guess(contents, c))
    ]
    ranks: dict[str, int] = {}
    for role, rank, column in sorted(guesses, key=lambda guess: guess[1]):
        if role in closed or role == "note":
            continue
        if role not in roles and _RIVALS.get(role) not in roles:
            roles[role], ranks[role] = contents.column(column.text), rank
        elif role != "name" and ranks.get(role) == rank:
            raise InputError(
                f"{contents.source}: both '{roles[role].text}' and '{column.text}' may be the {role} column. "
                f"Choose one, as in --column {role}={column.index + 1}."
            )
    _complete(contents, roles, closed)
    _check(contents, roles, "nominal" in named)
    return roles


def unused(contents: Contents, roles: Roles) -> Iterator[Heading]:
    """The columns that hold something and have no role, with or without a heading."""
    headed = {column.index: column for column in contents.columns}
    taken = {column.index for column in roles.values()}
    for index in range(max(map(len, contents.data.rows))):
        column = headed.get(index) or Heading.of(index, str(index + 1), "")
        if index not in taken and not all(map(is_blank, contents.cells(column))):
            yield column


def _guess(contents: Contents, column: Heading) -> tuple[str, int] | None:
    guess = role_of(column.text) or role_of(column.label)
    if not guess:
        return None
    if guess[0] == "plus" and column.label.casefold().rstrip(".") in ("pos", "p"):
        beside = [other.label.casefold().rstrip(".") for other in contents.columns]
        return guess if {"neg", "n", "m"} & set(beside) else ("name", 30)  # A position in a parts list.
    cells = [cell for cell in contents.cells(column) if not is_missing(cell)]
    has_sizes = any(isinstance(cell, Uncomputed) or is_callout(cell) for cell in cells)
    # "Dimension" may head names or sizes, and "+/-" tolerances or directions.
    if guess[0] == "nominal" and cells and not has_sizes and column.label.casefold() != "nominal":
        return "name", 7
    if guess[0] == "tolerance" and _holds_directions(contents, column):
        return "direction", 9
    if all(map(read_number, cells)):
        if column.label.casefold().rstrip(".") in ("factor", "sens"):
            return "sensitivity", 9
        if guess[0] == "name":
            return "name", guess[1] + 20
    return guess


def _holds_directions(contents: Contents, column: Heading) -> bool:
    cells = map(as_text, contents.cells(column))
    texts = [text for text in cells if text and (sign_of(text) or not CLOSING.search(text))]
    signs = [1 if text == "1" else sign_of(text) for text in texts]
    return {1, -1} <= set(signs) and signs.count(None) < len(signs) / 3


def _complete(contents: Contents, roles: Roles, closed: set[str | None]) -> None:
    """Roles that the cells show, whatever their heading."""
    if "nominal" not in roles and {"plus", "minus", "tolerance"} <= roles.keys():
        # The classic form has one column for the sizes that add, and one for those that subtract.
        roles["nominal"], roles["subtracted"] = roles.pop("plus"), roles.pop("minus")
    if not {"direction", "sensitivity"} & closed and "direction" not in roles:
        signed = [column for column in unused(contents, roles) if _holds_directions(contents, column)]
        # L and R may as well tell where a part sits. Only a heading makes them directions.
        signed = [
            c for c in signed if not {"l", "r"} & {as_text(cell).casefold() for cell in contents.cells(c)}
        ]
        if len(signed) == 1:
            roles["direction"] = signed[0]
    if "name" not in {*roles, *closed}:
        for column in unused(contents, roles):
            cells = contents.cells(column)
            if len(set(cells)) > len(cells) / 2 and not any(map(is_callout, cells)):
                roles["name"] = column
                break
    if not {"mean", "mean_shift"} & {*roles, *closed}:
        for column in unused(contents, roles):
            if speaks_of_mean(column.text) and (role_of(column.text) or ("",))[0] == "nominal":
                roles.setdefault("mean", column)
    if not {"min", "max"} <= roles.keys():
        for role in {"min", "max"} - closed:
            roles.pop(role, None)


def may_hold_nominals(contents: Contents, roles: Roles) -> bool:
    """Has a column without a role numbers, which may be the sizes under a heading that is not known?"""
    unknown = (column for column in unused(contents, roles) if not role_of(column.text))
    return any(any(map(is_callout, contents.cells(column))) for column in unknown)


def _check(contents: Contents, roles: Roles, nominal_is_named: bool) -> None:
    sides = [bool({"upper", "plus"} & roles.keys()), bool({"lower", "minus"} & roles.keys())]
    missing = ""
    only_tolerances = {"tolerance", "band"} & roles.keys() and (
        nominal_is_named or not may_hold_nominals(contents, roles)
    )
    if "nominal" not in roles and not ({"min", "max"} <= roles.keys() or all(sides) or only_tolerances):
        missing = "nominal"
    elif any(sides) and not all(sides):
        missing = "lower" if sides[0] else "upper"
    elif ("min" in roles) != ("max" in roles):
        missing = "max" if "min" in roles else "min"
    if missing:
        raise no_column(contents, missing)
    for column in unused(contents, roles):
        beside = "tolerance" in roles and column.index == roles["tolerance"].index + 1 and not any(sides)
        if beside and column not in contents.columns and any(map(read_number, contents.cells(column))):
            raise InputError(
                f"{contents.source}: column {column.text} has numbers and no heading, so '{roles['tolerance'].text}' "
                f"may span two columns. If so, give --column upper={column.index} --column lower={column.text}."
            )


def no_column(contents: Contents, role: str) -> InputError:
    """The error for a role that no heading has."""
    return InputError(
        f"{contents.source}: there is no column '{role}'. Name it with --column {role}=HEADING, or by its number. "
        f"This table has {', '.join(column.text for column in contents.columns[:50])}. A chain needs a nominal, a "
        "direction, and upper and lower, plus and minus, tolerance, min and max, or fit. For tolerances without "
        "nominals, give --column nominal= with nothing after it."
    )
