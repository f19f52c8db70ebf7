"""Limits of the tolerance classes of ISO 286, of bearing rings after ISO 492, and the fits between them."""

import re
from bisect import bisect_left
from collections.abc import Sequence

from bearinglab.errors import InputError
from bearinglab.standards.grades import it_tolerance_mm
from bearinglab.standards.interval import Interval

# Sizes up to and including these, in mm. The far letters have finer steps.
_STEPS = (
    3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500, 630, 800, 1000, 1250, 1600, 2000, 2500, 3150,
)  # fmt: skip
_FINE_STEPS = (
    3, 6, 10, 14, 18, 24, 30, 40, 50, 65, 80, 100, 120, 140, 160, 180, 200, 225, 250, 280, 315, 355, 400, 450, 500,
)  # fmt: skip
# ISO 286-1, tables 2 to 5: how far a shaft's nearer limit lies from the nominal size, in micrometres.
_NEAR = {
    "d": (20, 30, 40, 50, 65, 80, 100, 120, 145, 170, 190, 210, 230, 260, 290, 320, 350, 390, 430, 480, 520),
    "e": (14, 20, 25, 32, 40, 50, 60, 72, 85, 100, 110, 125, 135, 145, 160, 170, 195, 220, 240, 260, 290),
    "f": (6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68, 76, 80, 86, 98, 110, 120, 130, 145),
    "g": (2, 4, 5, 6, 7, 9, 10, 12, 14, 15, 17, 18, 20, 22, 24, 26, 28, 30, 32, 34, 38),
    "h": (0,) * 21,
    "k": (0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5, 0, 0, 0, 0, 0, 0, 0, 0),
    "m": (2, 4, 6, 7, 8, 9, 11, 13, 15, 17, 20, 21, 23, 26, 30, 34, 40, 48, 58, 68, 76),
    "n": (4, 8, 10, 12, 15, 17, 20, 23, 27, 31, 34, 37, 40, 44, 50, 56, 66, 78, 92, 110, 135),
    "p": (6, 12, 15, 18, 22, 26, 32, 37, 43, 50, 56, 62, 68, 78, 88, 100, 120, 140, 170, 195, 240),
}
_FAR = {
    "a": (270, 270, 280, 290, 290, 300, 300, 310, 320, 340, 360, 380, 410, 460, 520, 580, 660, 740, 820, 920,
          1050, 1200, 1350, 1500, 1650),
    "b": (140, 140, 150, 150, 150, 160, 160, 170, 180, 190, 200, 220, 240, 260, 280, 310, 340, 380, 420, 480,
          540, 600, 680, 760, 840),
    "c": (60, 70, 80, 95, 95, 110, 110, 120, 130, 140, 150, 170, 180, 200, 210, 230, 240, 260, 280, 300, 330,
          360, 400, 440, 480),
    "r": (10, 15, 19, 23, 23, 28, 28, 34, 34, 41, 43, 51, 54, 63, 65, 68, 77, 80, 84, 94, 98, 108, 114, 126, 132),
    "s": (14, 19, 23, 28, 28, 35, 35, 43, 43, 53, 59, 71, 79, 92, 100, 108, 122, 130, 140, 158, 170, 190, 208,
          232, 252),
    "t": (*[None] * 6, 41, 48, 54, 66, 75, 91, 104, 122, 134, 146, 166, 180, 196, 218, 240, 268, 294, 330, 360),
    "u": (18, 23, 28, 33, 33, 41, 48, 60, 70, 87, 102, 124, 144, 170, 190, 210, 236, 258, 284, 315, 350, 390,
          435, 490, 540),
    "x": (20, 28, 34, 40, 45, 54, 64, 80, 97, 122, 146, 178, 210, 248, 280, 310, 350, 385, 425, 475, 525, 590,
          660, 740, 820),
    "z": (26, 35, 42, 50, 60, 73, 88, 112, 136, 172, 210, 258, 310, 365, 415, 465, 520, 575, 640, 710, 790, 900,
          1000, 1100, 1250),
}  # fmt: skip
# The lower limit of j lies this far below the nominal size, and the upper limit of J this far above.
_J = {
    "j5": (2, 2, 2, 3, 4, 5, 7, 9, 11, 13, 16, 18, 20),
    "j6": (2, 2, 2, 3, 4, 5, 7, 9, 11, 13, 16, 18, 20),
    "j7": (4, 4, 5, 6, 8, 10, 12, 15, 18, 21, 26, 28, 32),
    "J6": (2, 5, 5, 6, 8, 10, 13, 16, 18, 22, 25, 29, 33),
    "J7": (4, 6, 8, 10, 12, 14, 18, 22, 26, 30, 36, 39, 43),
    "J8": (6, 10, 12, 15, 20, 24, 28, 34, 41, 47, 55, 60, 66),
}
_LETTERS = sorted({*_NEAR, *_FAR, "j", "js"})

# ISO 492, normal class: how far below nominal a ring's mean diameter may lie, in micrometres.
_LARGE_RINGS = {
    180: 25, 250: 30, 315: 35, 400: 40, 500: 45, 630: 50, 800: 75, 1000: 100, 1250: 125, 1600: 160,
}  # fmt: skip
_BORES = {18: 8, 30: 10, 50: 12, 80: 15, 120: 20} | _LARGE_RINGS
_OUTSIDES = {18: 8, 30: 9, 50: 11, 80: 13, 120: 15, 150: 18} | _LARGE_RINGS


def deviations_mm(size_mm: float, tolerance_class: str) -> Interval:
    """The lower and upper deviation of a hole such as "H7", or of a shaft such as "k5".

    Parameters
    ----------
    size_mm : float
        Nominal size, in mm.
    tolerance_class : str
        A letter and a grade. Capital letters are holes, and small letters are shafts.

    Returns
    -------
    Interval
        The lower and upper deviation from the nominal size, in mm.

    Notes
    -----
    Source: ISO 286-1, tables 2 to 5.
    """
    match = re.fullmatch(r"([a-z]{1,2}|[A-Z]{1,2}|Js)\s*([1-9]\d?)", tolerance_class.strip())
    if not match or match[1].lower() not in _LETTERS:
        raise InputError(
            f"'{tolerance_class}' is no ISO 286 class that is known here. Write a letter and a grade, as H7 for "
            f"a hole or k5 for a shaft. The letters are {', '.join(_LETTERS)}."
        )
    letter, grade = match[1], int(match[2])
    width = 1000 * it_tolerance_mm(size_mm, grade)
    lower = _lower_um(abs(size_mm), letter, grade, width)
    if lower is None:
        raise InputError(
            f"The tables of ISO 286 here have no {letter}{grade} for {size_mm:g} mm. Give the limits as numbers."
        )
    return Interval(round(lower / 1000, 6) + 0.0, round((lower + width) / 1000, 6) + 0.0)


def bore_deviations_mm(bore_mm: float) -> Interval:
    """The limits of a bearing's mean bore, in the normal class of ISO 492.

    Parameters
    ----------
    bore_mm : float
        Bore diameter, in mm.

    Returns
    -------
    Interval
        The lower and upper deviation from the nominal size, in mm.
    """
    return _ring(_BORES, bore_mm)


def outside_deviations_mm(outer_diameter_mm: float) -> Interval:
    """The limits of a bearing's mean outside diameter, in the normal class of ISO 492.

    Parameters
    ----------
    outer_diameter_mm : float
        Outside diameter, in mm.

    Returns
    -------
    Interval
        The lower and upper deviation from the nominal size, in mm.
    """
    return _ring(_OUTSIDES, outer_diameter_mm)


def interference_mm(shaft: Interval, hole: Interval) -> Interval:
    """The least and most by which a shaft exceeds its hole. Negative for a loose fit.

    Parameters
    ----------
    shaft : Interval
        Lower and upper deviation of the inner part, in mm.
    hole : Interval
        Lower and upper deviation of the outer part, in mm.

    Returns
    -------
    Interval
        The least and greatest interference on the diameter, in mm.
    """
    return Interval(round(shaft.min - hole.max, 6), round(shaft.max - hole.min, 6))


def _lower_um(size: float, letter: str, grade: int, width: float) -> float | None:
    small, is_shaft = letter.lower(), letter.islower()
    if small == "js":
        return -width / 2
    if small == "j":
        limit = _cell(_STEPS, _J.get(f"{letter}{grade}", ()), size)
        return None if limit is None else -limit if is_shaft else limit - width
    offset = _cell(_STEPS, _NEAR[small], size) if small in _NEAR else _cell(_FINE_STEPS, _FAR[small], size)
    if offset is None:
        return None
    if small <= "h":
        return -offset - width if is_shaft else offset
    if is_shaft:
        return 0 if small == "k" and not 4 <= grade <= 7 else offset
    upper = _tight_hole_um(size, letter, grade, offset, width)
    return None if upper is None else upper - width


def _tight_hole_um(size: float, letter: str, grade: int, offset: float, width: float) -> float | None:
    """The upper limit of the holes K to Z. A fine one is shifted, so that P7/h6 fits as H7/p6 does."""
    if not 3 < size <= 500:
        return -offset
    if (letter, grade) == ("M", 6) and 250 < size <= 315:
        return -9
    if grade <= (8 if letter in "KMN" else 7):
        return width - 1000 * it_tolerance_mm(size, grade - 1) - offset if grade >= 3 else None
    return {"K": None, "N": 0}.get(letter, -offset)


def _cell(steps: Sequence[int], row: Sequence[int | None], size: float) -> int | None:
    index = bisect_left(steps, size)
    return row[index] if index < len(row) else None


def _ring(table: dict[int, int], size_mm: float) -> Interval:
    below = _cell(list(table), list(table.values()), size_mm)
    if below is None:
        raise InputError(f"The ring tolerances of ISO 492 end here at {max(table)} mm, below {size_mm:g}.")
    return Interval(-below / 1000, 0.0)
