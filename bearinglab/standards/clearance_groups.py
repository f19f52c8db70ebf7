"""The radial clearance groups of ISO 5753-1."""

from collections.abc import Mapping, Sequence

from bearinglab.standards.interval import Interval

# ISO 5753-1, cylindrical roller bearings with a cylindrical bore: micrometres, for bores up to and including the key.
_GROUP_NAMES = ("C2", "CN", "C3", "C4", "C5")
_GROUPS_UM = {
    24: ((0, 25), (20, 45), (35, 60), (50, 75), (65, 90)),
    30: ((0, 25), (20, 45), (35, 60), (50, 75), (70, 95)),
    40: ((5, 30), (25, 50), (45, 70), (60, 85), (80, 105)),
    50: ((5, 35), (30, 60), (50, 80), (70, 100), (95, 125)),
    65: ((10, 40), (40, 70), (60, 90), (80, 110), (110, 140)),
    80: ((10, 45), (40, 75), (65, 100), (90, 125), (130, 165)),
    100: ((15, 50), (50, 85), (75, 110), (105, 140), (155, 190)),
    120: ((15, 55), (50, 90), (85, 125), (125, 165), (180, 220)),
    140: ((15, 60), (60, 105), (100, 145), (145, 190), (200, 245)),
    160: ((20, 70), (70, 120), (115, 165), (165, 215), (225, 275)),
    180: ((25, 75), (75, 125), (120, 170), (170, 220), (250, 300)),
    200: ((35, 90), (90, 145), (140, 195), (195, 250), (275, 330)),
    225: ((45, 105), (105, 165), (160, 220), (220, 280), (305, 365)),
    250: ((45, 110), (110, 175), (170, 235), (235, 300), (330, 395)),
    280: ((55, 125), (125, 195), (190, 260), (260, 330), (370, 440)),
    315: ((55, 130), (130, 205), (200, 275), (275, 350), (410, 485)),
    355: ((65, 145), (145, 225), (225, 305), (305, 385), (455, 535)),
    400: ((100, 190), (190, 280), (280, 370), (370, 460), (510, 600)),
    450: ((110, 210), (210, 310), (310, 410), (410, 510), (565, 665)),
    500: ((110, 220), (220, 330), (330, 440), (440, 550), (625, 735)),
}

# The same for deep-groove ball bearings, before a measuring load.
_BALL_GROUPS_UM = {
    10: ((0, 7), (2, 13), (8, 23), (14, 29), (20, 37)),
    18: ((0, 9), (3, 18), (11, 25), (18, 33), (25, 45)),
    24: ((0, 10), (5, 20), (13, 28), (20, 36), (28, 48)),
    30: ((1, 11), (5, 20), (13, 28), (23, 41), (30, 53)),
    40: ((1, 11), (6, 20), (15, 33), (28, 46), (40, 64)),
    50: ((1, 11), (6, 23), (18, 36), (30, 51), (45, 73)),
    65: ((1, 15), (8, 28), (23, 43), (38, 61), (55, 90)),
    80: ((1, 15), (10, 30), (25, 51), (46, 71), (65, 105)),
    100: ((1, 18), (12, 36), (30, 58), (53, 84), (75, 120)),
    120: ((2, 20), (15, 41), (36, 66), (61, 97), (90, 140)),
    140: ((2, 23), (18, 48), (41, 81), (71, 114), (105, 160)),
    160: ((2, 23), (18, 53), (46, 91), (81, 130), (120, 180)),
    180: ((2, 25), (20, 61), (53, 102), (91, 147), (135, 200)),
    200: ((2, 30), (25, 71), (63, 117), (107, 163), (150, 230)),
}


def clearance_groups_mm(bore_mm: float) -> dict[str, Interval]:
    """The groups C2, CN, C3, C4 and C5 of an unmounted cylindrical roller bearing. Empty above a bore of 500 mm.

    Parameters
    ----------
    bore_mm : float
        Bore diameter, in mm.

    Returns
    -------
    dict of str to Interval
        The least and greatest radial clearance of each group, in mm.

    Notes
    -----
    Source: ISO 5753-1.
    """
    return _groups(_GROUPS_UM, bore_mm)


def ball_clearance_groups_mm(bore_mm: float) -> dict[str, Interval]:
    """The same groups of a deep-groove ball bearing. Empty above a bore of 200 mm.

    Parameters
    ----------
    bore_mm : float
        Bore diameter, in mm.

    Returns
    -------
    dict of str to Interval
        The least and greatest radial clearance of each group, in mm.

    Notes
    -----
    Source: ISO 5753-1.
    """
    return _groups(_BALL_GROUPS_UM, bore_mm)


def _groups(table: Mapping[int, Sequence[tuple[int, int]]], bore_mm: float) -> dict[str, Interval]:
    row = next((row for up_to, row in table.items() if bore_mm <= up_to), ())
    return {
        name: Interval(low / 1000, high / 1000) for name, (low, high) in zip(_GROUP_NAMES, row, strict=False)
    }


def clearance_group(bore_mm: float, made: Interval) -> str:
    """The group that holds a range of radial clearance, or else where the range lies among the groups.

    Parameters
    ----------
    bore_mm : float
        Bore diameter, in mm.
    made : Interval
        Least and greatest radial clearance of the unmounted bearing, in mm.

    Returns
    -------
    str
        Such as "C3", or "special, overlapping CN and C3".

    Notes
    -----
    Source: ISO 5753-1, for cylindrical roller bearings.
    """
    groups = clearance_groups_mm(bore_mm)
    if not groups:
        return "none tabulated above a bore of 500 mm"
    holding = [name for name, group in groups.items() if group.holds(made)]
    if holding:
        return min(holding, key=lambda name: abs(groups[name].middle - made.middle))
    touched = [name for name, group in groups.items() if group.min < made.max and made.min < group.max]
    if touched:
        return f"special, overlapping {' and '.join(touched)}"
    below = [name for name, group in groups.items() if group.max <= made.min]
    return f"special, above {below[-1]}" if below else "special, below C2"
