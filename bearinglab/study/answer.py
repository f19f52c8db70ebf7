"""A study's answer in sentences: what to do, how much it gains, and whether the gain holds."""

from typing import TYPE_CHECKING

from bearinglab.study.evidence import immaterial
from bearinglab.study.names import design_text, listed, noun, size_text
from bearinglab.study.robustness import Robustness

if TYPE_CHECKING:
    from bearinglab.study.result import Study


def headline(study: "Study") -> str:
    """What to do."""
    if study.outcome == "none_found":
        return "No better design was found: keep the baseline."
    design = design_text(study.optimum.factors)
    return {
        "better": f"Use {design}.",
        "trade_off": f"No design was confirmed to be better in every response. A trade-off is {design}.",
        "within_noise": f"No gain was confirmed: keep the baseline. The best candidate was {design}.",
        "worse": f"No better design was confirmed: keep the baseline. The best candidate was {design}.",
    }[study.outcome]


def how_much(study: "Study") -> str:
    if not study.changes:
        if study.rounds[-1].choice:
            return "The design that the search chose did not pass its confirmation."
        return (
            "No design was found that improves one response without making another worse or breaking a limit."
        )
    parts, ignored = [], immaterial(study.set_aside)
    for name, change in study.changes.items():
        if name in ignored:
            parts.append(f"{noun(name)} is immaterial")
        elif change.verdict == "within_noise":
            parts.append(f"the change in {noun(name)} is within the noise")
        else:
            size = size_text(change)
            way = "lower" if change.difference < 0 else "higher"
            if change.verdict == "worse":
                way += " (worse)"
            parts.append(f"{noun(name)} is {size} {way}")
    return f"Against the baseline, {listed(parts)}."


def how_robust(study: "Study") -> str:
    """Each gain's range over the uncertain inputs, its verdict, and the input to measure."""
    if not study.robustness:
        return "The gains were not checked with other values of the assumed inputs." if study.changes else ""
    ignored = immaterial(study.set_aside)
    parts = [
        f"{noun(name)} changes by {range_text(found)} ({robustness_text(found)})"
        for name, found in study.robustness.items()
        if name not in ignored
    ]
    text = f"Over the uncertain inputs, {listed(parts)}."
    if key := study.worth_measuring:
        text += f" The input most worth measuring is {noun(key)} ({key})."
    return text


def answer(study: "Study") -> list[str]:
    return [text for text in (headline(study), how_much(study), how_robust(study)) if text]


def range_text(found: Robustness) -> str:
    ends = (f"{end:+.{0 if abs(end) >= 10 else 1}f}" for end in found.change_pct)
    return f"{' to '.join(ends)} %"


def robustness_text(found: Robustness) -> str:
    if found.verdict != "depends":
        return found.verdict.replace("_", " ")
    return f"depends on {listed(map(noun, found.depends_on)) if found.depends_on else 'no single input'}"
