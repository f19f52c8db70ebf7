"""The designs on offer as the reader meets them: their names and colours, and the table that opens the report."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from bearinglab.report.figures import BLUE, GREY, ORANGE
from bearinglab.report.study.words import verdicts
from bearinglab.study import Change, Study
from bearinglab.study.answer import better_and_worse
from bearinglab.study.diagnosis import Finding
from bearinglab.study.limits import SKIDDING, SLIP
from bearinglab.study.names import title
from bearinglab.study.responses import LIFE
from bearinglab.study.robustness import Robustness
from bearinglab.study.rounds import ALTERNATIVES, Design, motion_in
from bearinglab.study.rule import excess
from bearinglab.study.sampling import observations
from bearinglab.study.side_effects import confirming_runs

_FINDINGS = {
    "skidding": title(SLIP),
    "weak_cage": "Cage fatigue safety",
    "heat": "Temperature (C)",
}


@dataclass(frozen=True)
class Choice:
    """`kind` names its runs, and `badge` marks it on the map."""

    kind: str
    name: str
    badge: str
    colour: str
    design: Design
    bounded_by: Mapping[str, str]
    changes: Mapping[str, Change]
    robustness: Mapping[str, Robustness]
    verdicts: Mapping[str, tuple[str, str]]


@dataclass(frozen=True)
class Cell:
    """`change` follows the text and `note` goes below it. `tone` is the class that colours them."""

    text: str = ""
    change: str = ""
    note: str = ""
    tone: str = ""


Row = tuple[str, list[Cell]]


def is_recommended(study: Study) -> bool:
    """Whether the reader is told to use the optimum."""
    return not study.skids and study.outcome in ("better", "trade_off")


def choices_of(study: Study) -> dict[str, Choice]:
    """By kind, the baseline first."""
    looks = {
        "baseline": ("Baseline", "B", GREY),
        "optimum": ("Recommended", "R", BLUE) if is_recommended(study) else ("Best candidate", "C", BLUE),
        ALTERNATIVES[0]: ("Alternative 1", "A1", ORANGE),
        ALTERNATIVES[1]: ("Alternative 2", "A2", "#CC79A7"),
    }
    found = {}
    for kind, design in study.designs.items():
        if kind == "optimum":
            held, changes, varied = study.bounded_by, study.changes, study.robustness
        else:
            held, changes, varied = design.bounded_by, study.changes_of(kind), study.robustness_of(kind)
        judged = verdicts(study, kind, changes, varied)
        found[kind] = Choice(kind, *looks[kind], design, held, changes, varied, judged)
    return found


def choice_rows(study: Study, choices: Mapping[str, Choice]) -> list[Row]:
    """A row for each factor, the cage's motion, each response, whatever else is limited or wrong, and the life."""
    rows = [(title(key), [_factor(each, key) for each in choices.values()]) for key in study.factors]
    if any(motions := [_motion(study, kind) for kind in choices]):
        rows.append(("Cage motion", [Cell(motion) for motion in motions]))
    rows += [(title(name), [_response(each, name) for each in choices.values()]) for name in study.responses]
    return [*rows, *_limited(study), *_findings(study)]


def comparisons(study: Study) -> dict[str, list[str]]:
    """For "Better" and "Worse": where each alternative differs from the optimum. The table has the figures."""
    sides = [better_and_worse(study, kind) for kind in ALTERNATIVES if kind in study.designs]
    return {
        word: [", ".join(text.partition(" (")[0] for text in each[side]) or "nothing" for each in sides]
        for side, word in enumerate(("Better", "Worse"))
        if sides
    }


def _three_digits(value: float) -> str:
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 100 or not rounded else f"{value:#.3g}"


def _signed_pct(value: float) -> str:
    return f"{value:+.{0 if abs(value) >= 10 else 1}f}\xa0%".replace("-", "\N{MINUS SIGN}")


def _factor(choice: Choice, key: str) -> Cell:
    held = choice.bounded_by.get(key)
    where = "" if not held else "near a limit" if held.startswith("limit") else "near a bound"
    return Cell(f"{choice.design.factors[key]:.6g}", where, tone="quiet")


def _motion(study: Study, kind: str) -> str:
    """A study of an earlier format did not keep it with the design."""
    if study.designs[kind].cage_motion or "orbit_type" not in study.runs:
        return study.designs[kind].cage_motion
    runs = confirming_runs(study.runs, study.plan)
    return motion_in(runs[runs["kind"] == kind])


def _response(choice: Choice, name: str) -> Cell:
    text, change = _three_digits(choice.design.confirmed[name].mean), choice.changes.get(name)
    if change is None:
        return Cell(text)
    size = f"{change.difference:+.3g}" if change.change_pct is None else _signed_pct(change.change_pct)
    return Cell(text, size, *choice.verdicts[name])


def _limited(study: Study) -> Iterator[Row]:
    """Each limit that a design breaks, and each on a response that has no other row. Skidding is a finding."""
    table = observations(study.runs[study.runs["stage"] == "confirmation"], study.plan)
    for limit in study.plan.limits:
        means = [float(table.loc[table["kind"] == kind, limit.column].mean()) for kind in study.designs]
        broken = [excess(limit, mean, means[0]) > 0 for mean in means]
        if limit.why != SKIDDING and (any(broken) or limit.name not in (LIFE, *study.responses)):
            cells = [_judged(*pair, "beyond its limit") for pair in zip(means, broken, strict=True)]
            yield f"{title(limit.name).partition(' (')[0]}, {limit.requirement}", cells


def _findings(study: Study) -> Iterator[Row]:
    """The slip and the life always, and the cage's safety and the heat if any design has that fault."""
    by_kind: dict[str, list[Finding]] = {}
    for findings in study.findings.values():
        for found in findings:
            by_kind.setdefault(found.kind, []).append(found)
    for kind, row in by_kind.items():
        wrong = any(found.wrong for found in row)
        if len(row) < len(study.designs):
            continue
        if kind == "short_life" and LIFE not in study.responses:
            yield title(LIFE), [_life(found, row[0]) for found in row]
        elif kind in _FINDINGS and (wrong or (kind == "skidding" and SLIP not in study.responses)):
            fault = {"skidding": "skids", "weak_cage": "weak", "heat": "hot"}[kind]
            worst = ", worst point" if len(study.operating_points) > 1 else ""
            yield _FINDINGS[kind] + worst, [_judged(found.value, found.wrong, fault) for found in row]


def _judged(value: float, wrong: bool, fault: str) -> Cell:
    return Cell(_three_digits(value), fault, tone="worse") if wrong else Cell(_three_digits(value))


def _life(found: Finding, baseline: Finding) -> Cell:
    change = 100 * (found.value / baseline.value - 1)
    size = "" if found is baseline else _signed_pct(change) if abs(change) >= 0.05 else "the same"
    tone = "worse" if found.wrong or change <= -0.05 else "quiet"
    return Cell(_three_digits(found.value), size, "short" if found.wrong else "", tone)
