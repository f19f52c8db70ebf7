"""How far a study may move each factor, and why no farther."""

from dataclasses import dataclass, replace

from bearinglab.bearing.heat import estimated_running
from bearinglab.case.materials import MATERIALS, STEEL, is_moulded
from bearinglab.case.roller_case import Case
from bearinglab.case.service import Service, clearances_of
from bearinglab.errors import InputError
from bearinglab.standards.grades import LARGEST_GRADED_MM
from bearinglab.study.composite import Layout
from bearinglab.study.production import two_digits
from bearinglab.study.variants import describe, variant
from bearinglab.tolerance import clearance_groups_mm, it_tolerance_mm
from bearinglab.tolerance.service import changes_by_source

GIVEN = "study.bounds"
_OPEN = "the smallest clearance that can be made and does not close in service"
# How much warmer than expected the inner ring may run, and the cage while the bearing warms up, in K.
_RING_WARMER, _CAGE_WARMER = 5.0, 30.0


@dataclass(frozen=True)
class Bound:
    """The range of one factor, with the reason for each end."""

    least: float
    most: float
    why_least: str
    why_most: str

    def moved(self, by: float) -> "Bound":
        return replace(self, least=round(self.least + by, 4), most=round(self.most + by, 4)) if by else self


def clearance_bounds(case: Case) -> dict[str, Bound]:
    """The running clearances that a bearing of this size can be made with, and that do not close."""
    bearing, cage = case.bearing, case.cage
    pitch, roller, land = bearing.pitch_diameter_mm, bearing.roller_diameter_mm, cage.land_diameter_mm
    service = {name: sum(sources.values()) for name, sources in changes_by_source(Service(case)).items()}
    cage_growth = MATERIALS[cage.material].expansion * _CAGE_WARMER
    raceways = _grade(pitch - roller, 4) + _grade(pitch + roller, 4) + 2 * _grade(roller, 3)
    least = {
        "radial": raceways / 2 + STEEL.expansion * _RING_WARMER * (pitch + roller),
        "guide": 2 * _grade(land, 6) + cage_growth * land,
        # The pocket's width, its place on the cage, and the roller.
        "pocket": _grade(roller, 10 if is_moulded(cage.material) else 7)
        + cage.pocket_pitch_error_um / 1e3
        + _grade(roller, 3),
    }
    most = {
        "radial": (0.0015 * pitch, "0.15 % of the pitch diameter, which is a very loose bearing"),
        "guide": min(
            (0.012 * pitch, "1.2 % of the pitch diameter, which is a very loose cage"),
            ((roller - abs(land - pitch)) / 2, "half of the room between the cage and the raceway"),
        ),
        "pocket": min(
            (0.08 * roller, "8 % of the roller's diameter, which is a very loose pocket"),
            (bearing.roller_gap_mm / 2, "half of the gap between the rollers, so that a cage bar remains"),
        ),
    }
    if loosest := clearance_groups_mm(bearing.bore_mm).get("C5"):
        most["radial"] = (
            loosest.max + service["radial"],
            "the top of clearance group C5, as a running clearance",
        )
    bounds = {}
    for name, change in service.items():
        # What service opens must be there in the cold bearing too.
        low, (high, why) = two_digits(least[name] + max(change, 0)), most[name]
        if high < 2 * low:
            high, why = 2 * low, "twice the smallest clearance that can be made"
        bounds[f"clearance.{name}_mm"] = Bound(low, two_digits(high), _OPEN, why)
    return bounds


def levels_within_bounds(
    case: Case, levels: dict[str, tuple[float, float]]
) -> dict[str, tuple[float, float]]:
    """The first levels, slid or narrowed to lie within the bounds that were given."""
    fitted = dict(levels)
    for key, (least, most) in case.study.bounds.items():
        if key not in levels:
            raise InputError(
                f"study.bounds: {key} is not a factor. Add it to study.factors, or bound one of {', '.join(levels)}."
            )
        low, high = levels[key]
        width = min(high - low, most - least)
        if low < least or high > most:
            low = min(max(low, least), most - width)
            fitted[key] = (float(f"{low:.12g}"), float(f"{low + width:.12g}"))
    return fitted


def check_bounds(case: Case) -> None:
    """Refuse an end at which no bearing can exist. Ends that only clash with each other are avoided later."""
    for key, ends in case.study.bounds.items():
        for end in ends:
            try:
                variant(case, {key: end})
            except InputError as error:
                raise InputError(f"study.bounds: {describe({key: end})} is impossible.\n{error}") from None


def bounds_of(case: Case, layout: Layout) -> dict[str, Bound]:
    """Each factor's bounds. Those that are assumed always hold the first levels."""
    usual, bounds = clearance_bounds(case), {}
    if case.clearance.state == "unmounted":
        made, running = clearances_of(case), clearances_of(estimated_running(case))
        usual = {f"clearance.{n}_mm": usual[f"clearance.{n}_mm"].moved(made[n] - running[n]) for n in made}
    for column, (key, (low, high)) in enumerate(layout.levels.items()):
        if key in case.study.bounds:
            bound = Bound(*case.study.bounds[key], GIVEN, GIVEN)
        elif case.study.hold_levels:
            bound = Bound(low, high, "study.hold_levels", "study.hold_levels")
        elif key in usual:
            bound = usual[key]
            if low < bound.least:
                bound = replace(
                    bound, least=low, why_least=f"its low level in the first design, which is below {_OPEN}"
                )
            if high > bound.most:
                bound = replace(
                    bound,
                    most=high,
                    why_most="its high level in the first design, which is already very loose",
                )
        else:
            why = "the first design's range, because study.bounds does not list this factor"
            bound = Bound(layout.region.lower[column], layout.region.upper[column], why, why)
        bounds[key] = bound
    return bounds


def _grade(size_mm: float, grade: int) -> float:
    return it_tolerance_mm(min(size_mm, LARGEST_GRADED_MM), grade)
