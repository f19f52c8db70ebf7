"""The choice of a group and two fits in words and tables, for the terminal and the page alike."""

from collections.abc import Iterable, Iterator
from typing import Any

from bearinglab.bearing import Selection
from bearinglab.bearing.choices import Choice
from bearinglab.report.heat.tables import TitledTable
from bearinglab.report.rating.words import figure

_MOST_SHOWN = 10
_PARTS = ["group", "shaft", "housing"]
_RANGE = ["least clearance, um", "most, um"]


def names_of(choice: Choice) -> list[str]:
    """Its group and its two classes."""
    return [name or "as given" for name in (choice.group, choice.shaft_fit, choice.housing_fit)]


def range_um(choice: Choice) -> list[float]:
    """A trace of preload is not rounded away."""
    return [round(1e3 * (end if end >= 0 else min(end, -1e-4)), 1) for end in choice.running_clearance_mm]


def why_rejected(choice: Choice) -> str:
    return "; ".join(map(str, choice.faults))


def shortlist(selection: Selection) -> list[Choice]:
    """Each pair of group and shaft with its best housing. Of the choices that work, or else of the nearest."""
    best: dict[tuple[str | None, str | None], Choice] = {}
    for choice in selection.choices or selection.rejected:
        best.setdefault((choice.group, choice.shaft_fit), choice)
    return list(best.values())[:_MOST_SHOWN]


def selection_headline(selection: Selection) -> str:
    """The best choice, or else the nearest and what keeps it from working."""
    tried = len(selection.choices) + len(selection.rejected)
    held = [f"Held as given: {', '.join(selection.held)}."] if selection.held else []
    if nearest := selection.nearest:
        if tried == 1:
            found = f"The case's own choice, {_in_words(nearest)}, does not work"
        else:
            found = f"None of the {tried} choices works. The nearest is {_in_words(nearest)}"
        opening = f"{found}. With every tolerance at its worst: {why_rejected(nearest)}."
        return " ".join([opening, *held, _cure(selection, nearest)])
    best = selection.choices[0]
    low, high = range_um(best)
    sentences = [
        f"Choose {_in_words(best)}. With every tolerance at its worst, it runs with {low:.0f} to {high:.0f} um of "
        f"clearance{_lives(best)}.",
    ]
    if best.life_h is not None:
        sentences.append(
            "That is the life after ISO/TS 16281, which depends on the clearance but not on the oil."
        )
    sentences += held
    if tried > 1:
        sentences.append(
            f"Of {tried} choices, {len(selection.choices)} neither preload, creep nor overstress a ring."
        )
    if smaller := _nearest_smaller_group(selection, best):
        sentences.append(
            f"With a smaller group, the nearest is {_in_words(smaller)}: {why_rejected(smaller)}."
        )
    sliding = next(
        (choice for choice in selection.choices if (choice.housing_fit or "").startswith("H")), best
    )
    if sliding is not best:
        sentences.append(
            f"If the outer ring must slide in its housing, take {_in_words(sliding)}{_lives(sliding)}."
        )
    return " ".join(sentences)


def _nearest_smaller_group(selection: Selection, best: Choice) -> Choice | None:
    """It is easier to buy, and many would accept a slight preload that takes every worst tolerance at once."""
    for choice in selection.rejected:
        if choice.faults[0].kind == "preload" and _size(choice.group or "") < _size(best.group or ""):
            return choice
    return None


def _size(group: str) -> str:
    """Sorts the groups from the smallest."""
    return group.replace("CN", "C2N")


def _in_words(choice: Choice) -> str:
    group = f"group {choice.group}" if choice.group else "the given clearance"
    shaft, housing = (
        f"{seat} {fit}" if fit else f"the given {seat} fit"
        for seat, fit in (("shaft", choice.shaft_fit), ("housing", choice.housing_fit))
    )
    return f"{group} with {shaft} and {housing}"


def _lives(choice: Choice) -> str:
    return "" if choice.life_h is None else f", and its worst life is {figure(choice.life_h)} h"


def _cure(selection: Selection, nearest: Choice) -> str:
    if free := selection.best_if_free:
        return f"Left free, the best is {_in_words(free)}, which works."
    if max(nearest.faults, key=lambda fault: fault.by_um).kind == "preload":
        return "It takes a special clearance, or less difference between the rings' temperatures."
    return (
        "Few bearings meet every worst tolerance at once. To be safe from that too, narrow the seat's tolerance and "
        "give it as an interference, or take a larger bearing."
    )


def selection_tables(selection: Selection) -> Iterator[TitledTable]:
    """The best choices, and why the others are rejected."""
    shown = shortlist(selection)
    if selection.choices:
        yield (
            "The best choices, each group and shaft with its best housing",
            [*_PARTS, *_RANGE, "worst life, h", "other housings that work"],
            [
                [*names_of(c), *range_um(c), c.life_h and round(c.life_h), _other_housings(selection, c)]
                for c in shown
            ],
        )
    else:
        rows = [[*names_of(choice), *range_um(choice), why_rejected(choice)] for choice in shown]
        yield "The nearest choices", [*_PARTS, *_RANGE, "why it is rejected"], rows
    if (selection.choices and selection.rejected) or len(selection.rejected) > len(shown):
        yield "Rejected", [*_PARTS, "why"], list(_by_first_fault(selection.rejected))


def _other_housings(selection: Selection, best: Choice) -> str:
    alike = [c for c in selection.choices if (c.group, c.shaft_fit) == (best.group, best.shaft_fit)]
    return " ".join(names_of(choice)[2] for choice in alike[1:])


def _in_order(group: str, shaft: str, housing: str) -> tuple[bool, str, str, str]:
    """The seats' own faults first, and then the groups from the smallest."""
    return group != "any", _size(group), shaft, housing


def _by_first_fault(rejected: Iterable[Choice]) -> Iterator[list[Any]]:
    """A seat's fault rejects its class whatever the rest. Preload is shown for the housing with the least."""
    alike: dict[tuple[str, str, str], list[Choice]] = {}
    for choice in rejected:
        group, shaft, housing = names_of(choice)
        keys = {"shaft": ("any", shaft, "any"), "housing": ("any", "any", housing), None: (group, shaft, "")}
        alike.setdefault(keys[choice.faults[0].seat], []).append(choice)
    for (group, shaft, housing), choices in sorted(alike.items(), key=lambda item: _in_order(*item[0])):
        first = choices[0]
        why = "; ".join(str(fault) for fault in first.faults if fault.seat == first.faults[0].seat)
        if not housing and choices[1:]:
            why = f"at least {why}"
        yield [group, shaft, housing or " ".join(names_of(choice)[2] for choice in choices), why]
