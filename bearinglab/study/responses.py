"""The responses that a study or a sweep can use: those of a run, and closed forms of its case."""

from collections.abc import Iterable

from bearinglab.bearing.life import lamina_life_hours
from bearinglab.case.roller_case import Case
from bearinglab.dynamics import RESPONSES
from bearinglab.errors import BearinglabError, InputError, suggest

LIFE = "lamina_life_h"
_LABELS = {**RESPONSES, LIFE: "Rating life (h)"}


def label(name: str) -> str:
    """The response's name for people. One that the dynamic model does not have keeps its own name."""
    return _LABELS.get(name, name)


def check_responses(names: Iterable[str], simulated: Iterable[str], where: str) -> None:
    known = [*simulated, LIFE]
    for name in names:
        if name not in known:
            raise InputError(f"{where}: no response is called '{name}'. {suggest(name, known)}")


def closed_forms(case: Case, names: Iterable[str]) -> dict[str, float]:
    """Those of `names` that need no simulation."""
    return {LIFE: lamina_life_hours(case)} if LIFE in names else {}


def life_if_any(case: Case) -> dict[str, float]:
    """The rating life, unless the bearing has no load to give it one."""
    try:
        return closed_forms(case, [LIFE])
    except BearinglabError:
        return {}
