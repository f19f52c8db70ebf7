"""Tolerance grades of ISO 286-1."""

from bearinglab.errors import InputError

GRADES = range(1, 19)
LARGEST_GRADED_MM = 3150

# ISO 286-1:2010, table 1: IT1 to IT11 in micrometres, for sizes up to and including the key.
_IT_UM = {
    3: (0.8, 1.2, 2, 3, 4, 6, 10, 14, 25, 40, 60),
    6: (1, 1.5, 2.5, 4, 5, 8, 12, 18, 30, 48, 75),
    10: (1, 1.5, 2.5, 4, 6, 9, 15, 22, 36, 58, 90),
    18: (1.2, 2, 3, 5, 8, 11, 18, 27, 43, 70, 110),
    30: (1.5, 2.5, 4, 6, 9, 13, 21, 33, 52, 84, 130),
    50: (1.5, 2.5, 4, 7, 11, 16, 25, 39, 62, 100, 160),
    80: (2, 3, 5, 8, 13, 19, 30, 46, 74, 120, 190),
    120: (2.5, 4, 6, 10, 15, 22, 35, 54, 87, 140, 220),
    180: (3.5, 5, 8, 12, 18, 25, 40, 63, 100, 160, 250),
    250: (4.5, 7, 10, 14, 20, 29, 46, 72, 115, 185, 290),
    315: (6, 8, 12, 16, 23, 32, 52, 81, 130, 210, 320),
    400: (7, 9, 13, 18, 25, 36, 57, 89, 140, 230, 360),
    500: (8, 10, 15, 20, 27, 40, 63, 97, 155, 250, 400),
    630: (9, 11, 16, 22, 32, 44, 70, 110, 175, 280, 440),
    800: (10, 13, 18, 25, 36, 50, 80, 125, 200, 320, 500),
    1000: (11, 15, 21, 28, 40, 56, 90, 140, 230, 360, 560),
    1250: (13, 18, 24, 33, 47, 66, 105, 165, 260, 420, 660),
    1600: (15, 21, 29, 39, 55, 78, 125, 195, 310, 500, 780),
    2000: (18, 25, 35, 46, 65, 92, 150, 230, 370, 600, 920),
    2500: (22, 30, 41, 55, 78, 110, 175, 280, 440, 700, 1100),
    3150: (26, 36, 50, 68, 96, 135, 210, 330, 540, 860, 1350),
}


def it_tolerance_mm(size_mm: float, grade: int) -> float:
    """The standard tolerance of ISO 286-1, IT1 to IT18, for sizes up to 3,150 mm.

    Parameters
    ----------
    size_mm : float
        Nominal size, in mm.
    grade : int
        The grade's number, from 1 to 18: 7 for IT7.

    Returns
    -------
    float
        The tolerance, in mm.

    Notes
    -----
    Source: ISO 286-1:2010, table 1.
    """
    if grade not in GRADES:
        raise InputError(f"IT{grade} is no grade. Choose from IT1 to IT18.")
    row = next((row for up_to, row in _IT_UM.items() if abs(size_mm) <= up_to), None)
    if row is None:
        raise InputError(f"ISO 286 has no grades for {size_mm:g} mm: it ends at {LARGEST_GRADED_MM} mm.")
    # Beyond IT11 the standard multiplies by ten at every fifth grade.
    decades = max(0, (grade - 7) // 5)
    return round(row[grade - 5 * decades - 1] * 10**decades / 1000, 4)


def it_grade(size_mm: float, tolerance_mm: float) -> int | None:
    """The coarsest grade that stays within a tolerance. None if it is finer than IT1, or the size is too large.

    Parameters
    ----------
    size_mm : float
        Nominal size, in mm.
    tolerance_mm : float
        Upper less lower limit, in mm.

    Returns
    -------
    int or None
        The grade's number: 7 for IT7.

    Notes
    -----
    Source: ISO 286-1:2010, table 1.
    """
    if abs(size_mm) > LARGEST_GRADED_MM:
        return None
    return max((g for g in GRADES if it_tolerance_mm(size_mm, g) <= tolerance_mm + 1e-12), default=None)


def grade_label(size_mm: float, tolerance_mm: float) -> str:
    """The grade as a drawing table shows it.

    Parameters
    ----------
    size_mm : float
        Nominal size, in mm.
    tolerance_mm : float
        Upper less lower limit, in mm.

    Returns
    -------
    str
        Such as "IT7" or "finer than IT1". Empty if the size has no grades.
    """
    grade = it_grade(size_mm, tolerance_mm)
    if grade is None:
        return "finer than IT1" if tolerance_mm and abs(size_mm) <= LARGEST_GRADED_MM else ""
    return f"IT{grade}"
