"""Which inputs reach a result. Those that do are given or assumed, and a given one that does not is unused."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from bearinglab.case import dependencies
from bearinglab.case.common import BearingCase
from bearinglab.errors import InputError
from bearinglab.schema import Table

Purpose = Literal["rating", "simulation", "oil_warming", "lamina_life", "frequencies", "study", "points"]
# From a key to the reason why it plays no part in this file, or else to something false.
Idle = Callable[[str], Any]

_LABELS = ("bearing.name", "bearing.type", "envelope.designation", "envelope.type")
REPLACED = "every run or point sets its own"


@dataclass(frozen=True)
class Usage:
    """By dotted key. `unused` says why, or holds "" if the key belongs to another kind of computation."""

    given: dict[str, Any] = field(default_factory=dict)
    assumed: dict[str, Any] = field(default_factory=dict)
    unused: dict[str, str] = field(default_factory=dict)
    # Defaults that another key switches off. The JSON field `assumed` keeps them, since programs read them there.
    dormant: dict[str, Any] = field(default_factory=dict)
    remarks: tuple[str, ...] = ()
    # Defaults that differ from one run or point to the next, and so are no single assumption.
    following: tuple[str, ...] = ()

    def notes(self) -> list[str]:
        """The remarks, and the unused inputs in sentences, one for each reason."""
        by_reason: dict[str, list[str]] = {}
        for key, reason in self.unused.items():
            by_reason.setdefault(reason, []).append(key)
        notes = list(self.remarks)
        if self.following:
            notes.append(
                f"Derived anew for each run or point, from the keys that vary: {', '.join(self.following)}."
            )
        return [*notes, *(_unused_sentence(keys, reason) for reason, keys in by_reason.items())]

    def as_dict(self) -> dict[str, Any]:
        """The JSON fields that tell how the inputs were used."""
        return {"assumed": self.assumed | self.dormant, "unused": list(self.unused)}


def _unused_sentence(keys: list[str], reason: str) -> str:
    names = ", ".join(keys)
    if reason == REPLACED:
        return f"The case's own value of {names} is replaced: {reason}."
    verb = "plays" if len(keys) == 1 else "play"
    if reason:
        return f"{names} {verb} no part in this result: {reason}."
    return f"{names} {verb} no part in this result."


class Reach(NamedTuple):
    """The keys that reach one computation, and why others that it could read do not."""

    used: set[str]
    idle: dict[str, str]


def usage(
    case: BearingCase,
    *purposes: Purpose,
    changes: Iterable[Mapping[str, Any]] = (),
    vary: Callable[[Any, Mapping[str, Any]], BearingCase] = BearingCase.with_values,
) -> Usage:
    """How the inputs of a case serve these purposes.

    `changes` holds the keys that each run or point sets for itself, such as the corners of a sweep, and `vary`
    makes such a run's case. A key that all of them set is not taken from the case, and one that none of them feels
    is unused too.
    """
    variants: list[tuple[Mapping[str, Any], BearingCase]] = []
    for change in changes:
        with suppress(InputError):  # whoever runs it reports that
            variants.append((change, vary(case, change)))
    used: set[str] = set()
    varied: dict[str, bool] = {}
    idle: dict[str, str] = {}
    values: dict[str, Any] = {}
    following: set[str] = set()
    remarks: list[str] = []
    solved: set[str] = set()
    readings = [
        (change, each, dependencies.reads(each, purposes)) for change, each in variants or [({}, case)]
    ]
    if dependencies.moves_clearances(case, purposes):
        readings.append(({}, case, dependencies.read_in_own_conditions(case, purposes)))
    for change, variant, reads in readings:
        found = reach(variant, reads, dependencies.follows(variant), dependencies.idle_in(variant, purposes))
        solved.update(dependencies.found_by_balance(variant))
        taken = found.used - set(change)
        for key, value in variant.inputs().items():
            if key in taken and values.setdefault(key, value) != value:
                following.add(key)
        used |= taken
        varied |= {key: varied.get(key, False) or key in found.used for key in change}
        idle |= found.idle
        remarks += dependencies.remarks(variant, found.used)
    idle |= {key: REPLACED for key, felt in varied.items() if felt}
    result = sort_inputs(case, Reach(used, idle), case.inputs() | values)
    unfelt = {key: idle.get(key, "") for key, felt in varied.items() if not felt and key not in used}
    defaults = case.assumed().keys() - varied.keys() - solved
    return Usage(
        given=result.given,
        assumed={key: value for key, value in result.assumed.items() if key not in following | solved},
        unused=result.unused | unfelt,
        dormant={key: value for key, value in result.dormant.items() if key in defaults},
        remarks=tuple(dict.fromkeys(remarks)),
        following=tuple(sorted(following - solved)),
    )


def usage_by_any_solver(case: BearingCase, changes: Sequence[Mapping[str, Any]]) -> Usage:
    """For a user's own solver, which may read any key: only one that all `changes` replace is unused."""
    given, replaced = given_values(case), set.intersection(*map(set, changes))
    return Usage(
        given={key: value for key, value in given.items() if key not in replaced},
        assumed={key: value for key, value in case.assumed().items() if key not in replaced},
        unused={key: REPLACED for key in given if key in replaced},
    )


def reach(file: Table, reads: Iterable[str], follows: Mapping[str, Iterable[str]], idle: Idle) -> Reach:
    """The keys in `reads` that are not idle, and the keys from which the defaults of those left out follow."""
    known, given = _values(file), _given(file)
    found, waiting = Reach(set(), {}), [key for key in reads if key in known]
    while waiting:
        key = waiting.pop()
        if key in found.used:
            continue
        if reason := idle(key):
            found.idle[key] = reason
            continue
        found.used.add(key)
        if key not in given:
            waiting += [source for source in follows.get(key, ()) if source in known]
    for key in sorted(found.used & given):
        _overruled(key, key, follows, found)
    return found


def sort_inputs(file: Table, found: Reach, inputs: Mapping[str, Any] | None = None) -> Usage:
    """`inputs` holds the values that may be listed as assumed: by default, all."""
    values, given = _values(file) | dict(inputs or {}), _given(file)
    left_out = {
        key: value for key, value in (inputs or values).items() if key not in given and key not in _LABELS
    }
    counted = found.used.union(_LABELS)
    return Usage(
        given={key: value for key, value in values.items() if key in given and key in counted},
        assumed={key: value for key, value in left_out.items() if key in counted and value is not None},
        unused={key: found.idle.get(key, "") for key in values if key in given and key not in counted},
        dormant={key: value for key, value in left_out.items() if key in found.idle and key not in counted},
    )


def given_values(file: Table) -> dict[str, Any]:
    """Every key that was given, whether it is used or not."""
    given = _given(file)
    return {key: value for key, value in _values(file).items() if key in given}


def _overruled(winner: str, key: str, follows: Mapping[str, Iterable[str]], found: Reach) -> None:
    for source in follows.get(key, ()):
        if source not in found.used and source not in found.idle:
            found.idle[source] = f"{winner} is given"
            _overruled(winner, source, follows, found)


def _values(file: Table) -> dict[str, Any]:
    return {
        f"{name}.{key}": value for name, table in file if isinstance(table, Table) for key, value in table
    }


def _given(file: Table) -> set[str]:
    return {
        f"{name}.{key}" for name, table in file if isinstance(table, Table) for key in table.model_fields_set
    }
