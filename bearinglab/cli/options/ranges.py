"""Ranges and named values in flags."""

import math

from bearinglab.errors import InputError


def parse_range(flag: str, text: str, open_ended: bool = False) -> tuple[float, float]:
    """LOW:HIGH. With `open_ended`, one side may be left empty."""
    low, colon, high = text.replace("\N{MINUS SIGN}", "-").partition(":")
    if not colon or not (low.strip() or high.strip()):
        raise InputError(f"{flag} {text}: write it as LOW:HIGH in mm, such as 0.015:0.025.")
    if not open_ended and not (low.strip() and high.strip()):
        raise InputError(f"{flag} {text}: both ends are needed here. Write it as LOW:HIGH.")
    ends = (
        parse_number(flag, low) if low.strip() else -math.inf,
        parse_number(flag, high) if high.strip() else math.inf,
    )
    if ends[0] >= ends[1]:
        raise InputError(f"{flag} {text}: the first number must be below the second.")
    return ends


def parse_number(flag: str, text: str) -> float:
    """A finite number."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        hint = " Use a decimal point." if "," in text else ""
        raise InputError(f"{flag}: '{text}' is not a number.{hint}")
    return value


def parse_named(flag: str, texts: list[str] | None, example: str) -> dict[str, str]:
    """Repeated NAME=VALUE flags."""
    named: dict[str, str] = {}
    for text in texts or ():
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals):
            raise InputError(f"{flag} {text}: write it like {flag} {example}.")
        if name in named:
            raise InputError(f"{flag}: '{name}' is given twice. Keep one.")
        named[name] = value
    return named
