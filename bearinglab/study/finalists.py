"""From the regions' fronts to the designs on offer: one that is recommended, and up to two alternatives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from bearinglab.optimize import Front
from bearinglab.study.basins import MOST_BASINS, TRIFLE
from bearinglab.study.confirmation import confirm, vary_inputs, worst_samples
from bearinglab.study.fronts import RegionFront, joined, unbeaten
from bearinglab.study.names import noun
from bearinglab.study.plan import production_of
from bearinglab.study.prediction import Prediction, Predictor
from bearinglab.study.rounds import ALTERNATIVES
from bearinglab.study.rule import NO_WHIRL, NOTABLE_PCT, WHIRL, Rule, Values, excess
from bearinglab.study.sampling import RATED_LIFE, changes_in
from bearinglab.study.search import Sampled, Search
from bearinglab.surrogate.emulator import Array

# A basin gives a second finalist only if its gain in some response is so many points above each of the others'.
_UNLIKE_PCT = 10.0


@dataclass(eq=False)
class Finalist:
    """`kind` names its runs. One that is not on offer has the reason in `rejected`."""

    region: Sampled
    front: RegionFront
    x: Array
    kind: str = ""
    rejected: str = ""

    @cached_property
    def predicted(self) -> Prediction:
        return self.front.predict(self.x[None])


@dataclass(frozen=True)
class Selection:
    """`offered` has the finalists by the kind that they get. `table` holds the observations of the confirmation."""

    finalists: list[Finalist]
    offered: dict[str, Finalist]
    table: pd.DataFrame
    set_aside: dict[str, str]
    front: Front


def select(search: Search) -> Selection:
    """Confirm the finalists, try them over the uncertain inputs, and rank them by the rule."""
    book, first, plan = search.book, search.space.first, search.book.plan
    finalists, parts = _from_fronts(search)
    designs = {"baseline": search.baseline} | {each.kind: first.values(each.x) for each in finalists}
    aside = dict(search.predictor.rule.set_aside)
    counted = [name for name in plan.responses if name not in aside]
    table = confirm(book, first, production_of(book.case, plan), designs, counted)
    rule = replace(search.predictor.rule, baseline=_means(table, "baseline"))
    for each in finalists:
        if why := _why_unfit(each.kind, table, rule):
            each.rejected = why
            del designs[each.kind]
    varied = vary_inputs(book, first, designs) if plan.uncertain and len(designs) > 1 else None
    chosen = _recommended(finalists, table, varied, rule)
    if chosen and varied is not None:
        both = {kind: designs[kind] for kind in ("baseline", chosen.kind)}
        vary_inputs(book, first, both, worst_samples(varied, plan, chosen.kind))
    answer = _means(table, chosen.kind if chosen else "baseline")
    if WHIRL in counted and len(counted) > 1 and not rule.any_whirl(answer):
        aside[WHIRL] = NO_WHIRL
    others = _alternatives(finalists, chosen, table, rule, search.predictor)
    offered = ({"optimum": chosen} if chosen else {}) | dict(zip(ALTERNATIVES, others, strict=False))
    front = joined([*parts, *((each.front, each.x[None]) for each in reversed(offered.values()))])
    return Selection(finalists, offered, table, aside, front)


def _from_fronts(search: Search) -> tuple[list[Finalist], list[tuple[RegionFront, Array]]]:
    """The rule's best design in each basin, and each region's part of the joined front."""
    fronts = [(region, front) for region in search.final if len((front := search.front(region)).designs)]
    if not fronts:  # The first design is then all that there is.
        fronts = [(search.regions[0], search.front(search.regions[0]))]
    if not len(fronts[0][1].designs):
        return [], [(fronts[0][1], search.space.baseline[None])]
    parts, predictor, found = unbeaten([front for _, front in fronts]), search.predictor, list[Finalist]()
    # A basin that the front does not reach may still be easier to make.
    bests = [
        Finalist(region, front, front.best(part if len(part) else front.designs))
        for (region, front), part in zip(fronts, parts, strict=True)
    ]
    for each in sorted(bests, key=lambda each: -each.predicted.merit()[0]):
        gains = each.predicted.rows.max() > TRIFLE and not np.array_equal(each.x, search.space.baseline)
        mends = each.predicted.penalty[0] < predictor.rule.penalty(predictor.rule.baseline)
        if (gains or mends) and not any(predictor.share_a_basin(f.x, each.x[None])[0] for f in found):
            found.append(each)
    del found[MOST_BASINS:]
    while found and len(found) < MOST_BASINS and (further := _most_unlike(found, fronts, parts)):
        found.append(further)
    for number, each in enumerate(found, 1):
        each.kind = f"finalist{number}"
    return found, [(front, part) for (_, front), part in zip(fronts, parts, strict=True)]


def _most_unlike(
    found: Sequence[Finalist], fronts: Sequence[tuple[Sampled, RegionFront]], parts: Sequence[Array]
) -> Finalist | None:
    """The design of the front that leads every finalist most in some response, and still beats the baseline."""
    life = found[0].front.predictor.life

    def with_life(predicted: Prediction) -> Prediction:
        """A longer life adds nothing to the score, but it is a reason to offer a design."""
        longer = (
            100 * (predicted.means[RATED_LIFE] / life.baseline - 1) if life.columns else 0 * predicted.score
        )
        return replace(predicted, gains=predicted.gains | {RATED_LIFE: longer})

    gains = [with_life(each.predicted).gains for each in found]
    taken = {name: np.concatenate([each[name] for each in gains]) for name in gains[0]}
    most, best = _UNLIKE_PCT, None
    for (region, front), x in zip(fronts, parts, strict=True):
        own = with_life(front.predict(x))
        lead = np.where((own.score > 0) & (own.penalty == 0), own.lead(taken), 0)
        if lead.max(initial=0) > most:
            most = lead.max()
            # Of those that lead almost as much, the rule takes its own best.
            chosen = front.best(x[lead >= most - NOTABLE_PCT])
            best = Finalist(region, front, chosen)
    return None if best is None or any(np.array_equal(best.x, each.x) for each in found) else best


def _means(table: pd.DataFrame, kind: str) -> Values:
    return table[table["kind"] == kind].mean(numeric_only=True).to_dict()


def _why_unfit(kind: str, table: pd.DataFrame, rule: Rule) -> str:
    """Empty, unless a finalist's confirmation failed, or broke a limit that the baseline meets."""
    ran, of_baseline = ((table["kind"] == each).sum() for each in (kind, "baseline"))
    # The mean of the bearings that are left would flatter it.
    if ran < 0.9 * of_baseline or not changes_in(table, rule.plan.responses, kind):
        return "its runs failed"
    means = _means(table, kind)
    if rule.penalty(means) > rule.penalty(rule.baseline):
        for limit in rule.plan.limits:
            own = rule.baseline[limit.column]
            if excess(limit, means[limit.column], own) > 0 >= excess(limit, own, own):
                return f"its runs broke the limit on {noun(limit.name)} ({limit.why})"
    return ""


def _recommended(
    finalists: Sequence[Finalist], table: pd.DataFrame, varied: pd.DataFrame | None, rule: Rule
) -> Finalist | None:
    """The one of most merit, if it beats the baseline. Between near equals, the uncertain inputs decide."""

    def merit(values: Values) -> float:
        return float(rule.score(values) - rule.penalty(values))

    merits = {each: merit(_means(table, each.kind)) for each in finalists if not each.rejected}
    best = max(merits.values(), default=-np.inf)
    near = [each for each, own in merits.items() if own >= best - NOTABLE_PCT and own > merit(rule.baseline)]
    if varied is None or len(near) < 2:
        return max(near, key=merits.__getitem__, default=None)
    over_inputs = Rule(rule.plan, _means(varied, "baseline"), rule.sizes, rule.set_aside)
    return max(near, key=lambda each: merits[each] + float(over_inputs.score(_means(varied, each.kind))))


def _alternatives(
    finalists: Sequence[Finalist],
    chosen: Finalist | None,
    table: pd.DataFrame,
    rule: Rule,
    predictor: Predictor,
) -> list[Finalist]:
    """Those that gain on the baseline, and that offer something which the designs before them do not."""
    means = {each: _means(table, each.kind) for each in finalists if not each.rejected}

    def adds_to(each: Finalist, other: Finalist) -> bool:
        own, others = rule.gains(means[each]), rule.gains(means[other])
        leads = [own[name] - others[name] for name in own]
        longer = means[each][RATED_LIFE] > (1 + NOTABLE_PCT / 100) * means[other][RATED_LIFE]
        return (
            bool(longer or max(leads) > NOTABLE_PCT) or not predictor.share_a_basin(other.x, each.x[None])[0]
        )

    found: list[Finalist] = []
    for each in sorted(means.keys() - {chosen}, key=lambda each: (-rule.score(means[each]), each.kind)):
        gains, changes = rule.gains(means[each]), changes_in(table, rule.plan.responses, each.kind)
        before = [chosen, *found] if chosen else found
        if not any(changes[name].verdict == "better" and gain > 0 for name, gain in gains.items()):
            each.rejected = "its runs showed no gain"
        elif rule.penalty(means[each]) and not rule.penalty(means[chosen] if chosen else rule.baseline):
            each.rejected = "it does not meet the limits"
        elif len(found) == len(ALTERNATIVES) or not all(adds_to(each, other) for other in before):
            each.rejected = "another design offers as much"
        else:
            found.append(each)
    return found
