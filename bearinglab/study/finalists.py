"""From the regions' fronts to the designs on offer: one that is recommended, and up to two alternatives."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from bearinglab.errors import ComputationError
from bearinglab.study.basins import MOST_BASINS, TRIFLE
from bearinglab.study.fronts import RegionFront, unbeaten
from bearinglab.study.names import listed, noun
from bearinglab.study.prediction import Prediction, Predictor
from bearinglab.study.rounds import ALTERNATIVES
from bearinglab.study.rule import NOTABLE_PCT, Rule, Values, excess
from bearinglab.study.sampling import changes_in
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


def from_fronts(search: Search) -> tuple[list[Finalist], list[tuple[RegionFront, Array]]]:
    """The finalists, and each region's part of the joined front."""
    fronts = [(region, search.front(region)) for region in search.final]
    # Without a later region, the first design is all that there is.
    fronts = [pair for pair in fronts if len(pair[1].designs)] or [
        (search.regions[0], search.front(search.regions[0]))
    ]
    if not len(fronts[0][1].designs):
        raise ComputationError(
            "No design in the sampled regions can be chosen: each is outside study.bounds, or too near to runs that "
            "failed or to a change in the cage's motion. Widen study.bounds, or raise study.refinement_runs."
        )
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
    """The design of the front that leads every finalist most in some response, and loses nothing to the baseline."""
    taken, most, best = np.vstack([each.predicted.rows for each in found]), _UNLIKE_PCT, None
    for (region, front), x in zip(fronts, parts, strict=True):
        own = front.predict(x)
        lead = np.where(
            (own.rows.min(axis=1) >= 0) & (own.score > 0) & (own.penalty == 0), own.lead(taken), 0
        )
        if lead.max(initial=0) > most:
            most = lead.max()
            # Of those that lead almost as much, the rule takes its own best.
            chosen = front.best(x[lead >= most - NOTABLE_PCT])
            best = Finalist(region, front, chosen)
    return None if best is None or any(np.array_equal(best.x, each.x) for each in found) else best


def means_of(table: pd.DataFrame, kind: str) -> Values:
    return table[table["kind"] == kind].mean(numeric_only=True).to_dict()


def reject_unfit(finalists: Sequence[Finalist], table: pd.DataFrame, rule: Rule) -> None:
    """Those whose confirmation failed, or broke a limit further than the baseline does."""
    for each in finalists:
        means = means_of(table, each.kind)
        ran, of_baseline = ((table["kind"] == kind).sum() for kind in (each.kind, "baseline"))
        # The mean of the bearings that are left would flatter it.
        if ran < 0.9 * of_baseline or not changes_in(table, rule.plan.responses, each.kind):
            each.rejected = "its runs failed"
        elif broken := [
            f"the limit on {noun(limit.name)} ({limit.why})"
            for limit in rule.plan.limits
            if excess(limit, means[limit.column], own := rule.baseline[limit.column])
            > 0
            >= excess(limit, own, own)
            and rule.penalty(means) > rule.penalty(rule.baseline)
        ]:
            each.rejected = f"its runs broke {listed(broken)}"


def recommended(
    finalists: Sequence[Finalist], table: pd.DataFrame, varied: pd.DataFrame | None, rule: Rule
) -> Finalist | None:
    """The one of most merit, if it beats the baseline. Between near equals, the uncertain inputs decide."""

    def merit(values: Values) -> float:
        return float(rule.score(values) - rule.penalty(values))

    merits = {each: merit(means_of(table, each.kind)) for each in finalists if not each.rejected}
    best = max(merits.values(), default=-np.inf)
    near = [each for each, own in merits.items() if own >= best - NOTABLE_PCT and own > merit(rule.baseline)]
    if varied is None or len(near) < 2:
        return max(near, key=merits.__getitem__, default=None)
    over_inputs = Rule(rule.plan, means_of(varied, "baseline"), rule.sizes, rule.set_aside)
    return max(near, key=lambda each: merits[each] + float(over_inputs.score(means_of(varied, each.kind))))


def alternatives(
    finalists: Sequence[Finalist],
    chosen: Finalist | None,
    table: pd.DataFrame,
    rule: Rule,
    predictor: Predictor,
) -> list[Finalist]:
    """Those that gain on the baseline, and that offer something which the designs before them do not."""
    offered = [chosen] if chosen else []
    means = {each: means_of(table, each.kind) for each in finalists if not each.rejected}
    for each in sorted(means.keys() - {chosen}, key=lambda each: (-rule.score(means[each]), each.kind)):
        gains, changes = rule.gains(means[each]), changes_in(table, rule.plan.responses, each.kind)

        def adds_to(other: Finalist, each: Finalist = each, gains: Values = gains) -> bool:
            leads = [gains[name] - gain for name, gain in rule.gains(means[other]).items()]
            leads.append(rule.life_loss(means[other]) - rule.life_loss(means[each]))
            return max(leads) > NOTABLE_PCT or not predictor.share_a_basin(other.x, each.x[None])[0]

        if not any(changes[name].verdict == "better" and gain > 0 for name, gain in gains.items()):
            each.rejected = "its runs showed no gain"
        elif chosen and not rule.penalty(means[chosen]) and rule.penalty(means[each]):
            each.rejected = "it does not meet the limits"
        elif not all(map(adds_to, offered)) or len(offered) - bool(chosen) == len(ALTERNATIVES):
            each.rejected = "another design offers as much"
        else:
            offered.append(each)
    return offered[bool(chosen) :]
