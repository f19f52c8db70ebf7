"""A study's answer in sentences: what is wrong, what to do, how much it gains, and what else could be done."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from bearinglab.study.diagnosis import Finding
from bearinglab.study.names import design_text, listed, noun, size_text
from bearinglab.study.responses import LIFE, unit_of
from bearinglab.study.robustness import Robustness
from bearinglab.study.rounds import ALTERNATIVES
from bearinglab.study.rule import NOTABLE_PCT, immaterial

if TYPE_CHECKING:
    from bearinglab.study.result import Study

_MORE_GRIP = (
    "What might: a preload, or more of it (a lower radial clearance in study.bounds), a lobed outer raceway "
    "(bearing.outer_lobes), more load, or less or thinner oil. `bearinglab sweep` compares them."
)
_FAULTS = {
    "skidding": "skids",
    "weak_cage": "has a weak cage",
    "heat": "runs hot",
    "short_life": "has a short life",
}


def figure_text(found: Finding) -> str:
    """Such as "its cage slips by 53 % at idle"."""
    text = {
        "skidding": f"its cage slips by {found.value:.{1 if found.value < 10 else 0}f} %",
        "weak_cage": f"its cage's fatigue safety is {found.value:.{1 if found.value < 10 else 0}f}",
        "heat": f"it reaches {found.value:.0f} C",
        "short_life": f"its rating life is {_figures(LIFE, found.value)}",
    }[found.kind]
    if not found.operating_point or not found.wrong:
        return text
    if found.kind == "short_life":
        text += ", and is used up fastest"
    return f"{text} at {found.operating_point}"


def what_is_wrong(study: "Study") -> str:
    """With the baseline, at its worst operating point."""
    findings = study.findings["baseline"]
    if wrong := [found for found in findings if found.wrong]:
        return f"The baseline {listed(_FAULTS[found.kind] for found in wrong)}: {listed(map(figure_text, wrong))}."
    if not findings:
        return ""
    where = "at its worst, " if len(study.operating_points) > 1 else ""
    return f"Nothing is wrong with the baseline: {where}{listed(map(figure_text, findings))}."


def headline(study: "Study") -> str:
    """What to do."""
    design = design_text(study.optimum.factors)
    if study.skids:
        what = "clearance" if all(key.startswith("clearance.") for key in study.factors) else "design"
        return f"No {what} that was found within the bounds stops the skidding. {_MORE_GRIP}"
    if study.broken_limits:
        nearest = f"has {design}" if study.changes else "is the baseline"
        return f"No design that meets every limit was confirmed. The nearest {nearest}."
    return {
        "none_found": "No better design was found: keep the baseline.",
        "better": f"Use {design}.",
        "trade_off": f"The best design is a trade-off: {design}.",
        "within_noise": f"No gain was confirmed: keep the baseline. The best candidate was {design}.",
        "worse": f"No better design was confirmed: keep the baseline. The best candidate was {design}.",
    }[study.outcome]


def what_it_cures(study: "Study") -> str:
    """What becomes of each fault, and any new one."""
    if not study.changes:
        return ""
    before = {found.kind for found in study.findings["baseline"] if found.wrong}
    after = [found for found in study.findings["optimum"] if found.wrong or found.kind in before]
    parts = []
    if study.skids:
        parts.append(f"If it must skid, the best design has {design_text(study.optimum.factors)}.")
    if cured := [found for found in after if not found.wrong]:
        faults = listed(found.kind.replace("_", " ") for found in cured)
        parts.append(f"This design cures the {faults}: {listed(map(figure_text, cured))}.")
    if left := [found for found in after if found.wrong]:
        faults = listed(("still " if found.kind in before else "") + _FAULTS[found.kind] for found in left)
        parts.append(f"This design {faults}: {listed(map(figure_text, left))}.")
    return " ".join(parts)


def how_much(study: "Study") -> str:
    if not study.changes:
        if study.rounds[-1].rejected or (study.rounds[-1].choice and not study.plan.scatter):
            return "The design that the search chose did not pass its confirmation."
        return "No design was found whose gains outweigh its losses, within the limits."
    parts, ignored = [], immaterial(study.set_aside)
    for name, change in study.changes.items():
        if name in ignored:
            parts.append(f"{noun(name)} is immaterial")
        elif change.verdict == "within_noise":
            parts.append(f"the change in {noun(name)} is within the noise")
        else:
            way = "lower" if change.difference < 0 else "higher"
            parts.append(
                f"{noun(name)} is {size_text(change)} {way}{' (worse)' if change.verdict == 'worse' else ''}"
            )
    text = f"{'As made, against' if study.plan.scatter else 'Against'} the baseline, {listed(parts)}."
    if (life := study.life_change_pct("optimum")) is not None and LIFE not in study.changes:
        size = f"{abs(life):.1f} % {'longer' if life > 0 else 'shorter'}" if abs(life) >= 0.05 else "the same"
        text += f" The rating life is {size}."
    return text


def better_and_worse(study: "Study", kind: str) -> tuple[list[str], list[str]]:
    """Where an alternative differs notably from the recommended design, such as "impact force (41 against 83 N)"."""
    sides: tuple[list[str], list[str]] = [], []
    for name, (own, other, lead_pct) in study.against_optimum(kind).items():
        if abs(lead_pct) > NOTABLE_PCT:
            sides[lead_pct < 0].append(f"{noun(name)} ({_figures(name, own, other)})")
    return sides


def _figures(name: str, *values: float) -> str:
    texts = (f"{float(f'{value:.3g}'):,.0f}" if abs(value) >= 100 else f"{value:.3g}" for value in values)
    return f"{' against '.join(texts)} {unit_of(name)}".rstrip()


def alternatives(study: "Study") -> Iterable[str]:
    for number, (kind, design) in enumerate(zip(ALTERNATIVES, study.alternatives, strict=False), 1):
        better, worse = better_and_worse(study, kind)
        parts = [f"{word} in {listed(side)}" for word, side in (("better", better), ("worse", worse)) if side]
        how = f"It is {', and '.join(parts)}." if parts else "It is about as good."
        yield f"Alternative {number}: {design_text(design.factors)}. {how}"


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
    parts = what_is_wrong(study), headline(study), what_it_cures(study), how_much(study), how_robust(study)
    return [text for text in (*parts, *alternatives(study)) if text]


def range_text(found: Robustness) -> str:
    ends = (f"{end:+.{0 if abs(end) >= 10 else 1}f}" for end in found.change_pct)
    return f"{' to '.join(ends)} %"


def robustness_text(found: Robustness) -> str:
    if found.verdict != "depends":
        return found.verdict.replace("_", " ")
    return f"depends on {listed(map(noun, found.depends_on)) if found.depends_on else 'several inputs'}"
