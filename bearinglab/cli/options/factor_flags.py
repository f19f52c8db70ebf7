"""Factors as the flags of `design` give them."""

import re
from collections.abc import Sequence

from bearinglab.cli.options.columns import assignments, names
from bearinglab.commands.names import among, find_all, span
from bearinglab.doe import Factor
from bearinglab.errors import InputError


def read_factors(items: Sequence[str], categorical: Sequence[str] | None) -> list[Factor]:
    """NAME=LOW:HIGH is a range, and NAME=A,B,C a category. Levels that are numbers need `categorical`."""
    parts = [item.rpartition("=") for item in items]
    find = among((name.strip() for name, _, _ in parts), "factors")
    declared = find_all(names("--categorical", categorical, find), find)
    factors = []
    for item, (name, _, text) in zip(items, parts, strict=True):
        levels = text.split("," if "," in text else ":")
        numeric = [
            bool(re.match(r"\s*([-+\N{MINUS SIGN}]?[.0-9]|[-+]?(nan|inf)\s*$)", level)) for level in levels
        ]
        is_list = "," in text and ":" not in text and bool(name.strip())
        if (
            name.strip() in declared
            or (name.strip() and len(levels) > 1 and not any(numeric))
            or (is_list and not all(numeric))
        ):
            factors.append(Factor.categorical(name.strip(), levels))
        elif is_list:
            raise InputError(
                f"--factor {item}: write a range as LOW:HIGH, with a point and no comma in each number. "
                f"If these numbers name kinds, add --categorical {name.strip()}."
            )
        else:
            factors += [Factor(key, *ends) for key, ends in assignments("--factor", [item], span).items()]
    return factors
