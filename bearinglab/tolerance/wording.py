"""How a drawing's options and its sorting are described, in the JSON and in the reports alike."""

from bearinglab.tolerance.drawing import Drawing, Selection

DESIGNS = {
    "optimum": "the recommended design",
    "baseline": "the baseline",
    "alternative1": "alternative 1",
    "alternative2": "alternative 2",
}
PLURALS = {
    "roller": "rollers",
    "inner_raceway": "inner rings",
    "outer_raceway": "outer rings",
    "land": "guiding rings",
}


def design_label(around: str) -> str:
    """A design's name for a column or a legend."""
    return DESIGNS[around].removeprefix("the ").removesuffix(" design")


def multiple_text(times: int, text: str) -> str:
    """A term of a chain without its sign: 2 x roller."""
    return f"{abs(times)} x {text}" if abs(times) > 1 else text


def reading_text(selection: Selection) -> str:
    """What is gauged to pick a group: outer raceway - inner raceway."""
    terms = [
        f"{'+' if times > 0 else '-'} {multiple_text(times, part.replace('_', ' '))}"
        for part, times in sorted(selection.reading.items(), key=lambda item: -item[1])
    ]
    return " ".join(terms).removeprefix("+ ")


def option_text(drawing: Drawing) -> str:
    """What decides the cost of a drawing."""
    if drawing.stock:
        return f"stock clearance group {drawing.group}"
    groups = [f"{PLURALS[s.part]} in {len(s.groups)} groups" for s in drawing.selections.values()]
    return ", ".join(groups) or "unsorted parts"
