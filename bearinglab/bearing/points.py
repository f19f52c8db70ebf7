"""One bearing at each of its operating points, with the clearances that its parts have there."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from bearinglab.bearing.heat import estimated_temperatures
from bearinglab.case.ball_case import BallCase
from bearinglab.case.mounting import Mounting
from bearinglab.case.roller_case import Case
from bearinglab.case.service import AnyCase, Service, clearances_of, closed, known_as_made, with_running
from bearinglab.errors import BearinglabError, InputError

Changes = Mapping[str, Any]
_FITS = ("shaft_interference_mm", "housing_interference_mm")


def point_names(points: Sequence[Any]) -> list[str]:
    """What messages and tables call each operating point. No two are alike."""
    names = [point.name or f"point {number}" for number, point in enumerate(points, 1)]
    return [f"{name} ({n})" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


def at_points(messages: Mapping[str, Iterable[str]]) -> Iterator[str]:
    """Each point's messages, once. One that holds at only some of the points names them."""
    where: dict[str, list[str]] = {}
    for name, found in messages.items():
        for message in found:
            where.setdefault(message, []).append(name)
    for message, names in where.items():
        yield message if len(names) == len(messages) else f"At {' and '.join(names)}: {message}"


@contextmanager
def naming(points: Sequence[Any], index: int) -> Iterator[None]:
    """Put the operating point's number and name before the message of an error."""
    try:
        yield
    except BearinglabError as error:
        name = f" ({points[index].name})" if points[index].name else ""
        where = f"study.operating_points, point {index + 1}{name}"
        raise type(error)(f"{where}: {error}", **error.details) from None


def one_pair_of_fits(case: Case | BallCase, mounting: Mounting, points: Sequence[Changes]) -> Mounting:
    """A seat's assumed fit follows from whether its ring turns. One bearing has one fit, so any point decides."""
    turning = {
        key: max(
            abs(changes.get(f"operation.{key}", getattr(case.operation, key))) for changes in points or [{}]
        )
        for key in ("inner_speed_rpm", "outer_speed_rpm")
    }
    fitted = mounting.fitted_to(
        case.model_copy(update={"operation": case.operation.model_copy(update=turning)})
    )
    return mounting.over(case.mounting).model_copy(update={key: getattr(fitted, key) for key in _FITS})


def shared_mounting(case: Case | BallCase) -> Mounting:
    """The case's own, with the fits that hold at all of its operating points."""
    return one_pair_of_fits(case, case.mounting, [point.changes() for point in case.study.operating_points])


def case_at(case: AnyCase, changes: Changes, radial_only: bool = False) -> AnyCase:
    """The same parts at the operating point that makes these changes.

    A clearance that the case fixes as made stays so. One that it fixes as running holds at the case's own speeds
    and temperature, and moves by what the point changes in service. With `radial_only`, the
    cage's clearances are left alone.
    """
    if not changes and not case.study.operating_points:
        return case
    mounting, made = shared_mounting(case), known_as_made(case)
    fits = {f"mounting.{key}": getattr(mounting, key) for key in _FITS} if made else {}
    oil = case.lubricant.as_data_sheet() if "lubricant.temperature_C" in changes else {}
    there = case.with_values({**oil, **changes, **fits})
    moving = [
        name for name in clearances_of(case) if name not in made and (name == "radial" or not radial_only)
    ]
    if not changes or not moving:
        return there

    def in_service(at: Case | BallCase) -> dict[str, float]:
        return Service(at, mounting).nominal(estimated_temperatures(at))

    own, new, values = in_service(case), in_service(there), clearances_of(case)
    running = {name: values[name] + round(new[name] - own[name], 9) for name in moving}
    for message in closed(case, running):
        raise InputError(message)
    return with_running(there, running)
