"""What a study's runs say against its own answer."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd
from scipy.special import fdtrc

from bearinglab.study.bounds import GIVEN
from bearinglab.study.estimates import Change, Estimate
from bearinglab.study.names import design_text, listed, noun, setting, size_text
from bearinglab.study.plan import Plan
from bearinglab.study.rounds import AGREEMENT_PCT, ALTERNATIVES, MISFIT_PCT, Design, Round, misfit_pct
from bearinglab.study.sampling import changes_in, estimates
from bearinglab.surrogate import Surface
from bearinglab.tolerance.wording import DESIGNS


@dataclass(frozen=True)
class Comparison:
    """Baseline and optimum with one key of the case set to `value`."""

    key: str
    value: float
    baseline: dict[str, Estimate]
    optimum: dict[str, Estimate]
    changes: dict[str, Change]


def comparison(runs: pd.DataFrame, plan: Plan) -> tuple[Comparison, ...]:
    groups = runs[runs["stage"] == "comparison"].groupby(["compared_key", "compared_value"], sort=False)
    return tuple(filter(None, (_compared(key, value, rows, plan) for (key, value), rows in groups)))


def at_each_point(runs: pd.DataFrame, plan: Plan) -> tuple[Comparison, ...]:
    """The confirmation taken apart by operating point, numbered from 1. Empty if there is only one."""
    if len(plan.operating_points) == 1:
        return ()
    groups = runs[runs["stage"] == "confirmation"].groupby("operating_point")
    return tuple(
        filter(None, (_compared("operating point", place + 1, rows, plan) for place, rows in groups))
    )


def _compared(key: str, value: float, runs: pd.DataFrame, plan: Plan) -> Comparison | None:
    runs = runs[runs["status"] == "ok"]
    before, after = (estimates(runs[runs["kind"] == kind], plan) for kind in ("baseline", "optimum"))
    if not before or not after:
        return None
    return Comparison(key, float(value), before, after, changes_in(runs, plan.responses))


def has_effect(surface: Surface, key: str) -> bool:
    """The F test, at 5 %, of every term that holds the factor.

    It is against the scatter between seeds, if enough runs show that: the residual counts lack of fit as noise.
    """
    test = surface.factor_test(key)
    pure = next((row for row in surface.anova if row.source == "pure error"), None)
    if pure is None or (pure.df < 4 and pure.sum_sq):
        return bool(test.p < 0.05)
    if not pure.sum_sq:
        return test.sum_sq > 0
    return bool(fdtrc(test.df, pure.df, test.mean_sq / pure.mean_sq) < 0.05)


def about_runs(runs: pd.DataFrame) -> Iterator[str]:
    ok = runs["status"] == "ok"
    confirming = ok & (runs["stage"] == "confirmation") & ~runs["in_fit"]
    if not ok.all():
        yield (
            f"{(~ok).sum()} of {len(runs)} runs failed and were left out. The reasons are in runs.csv. "
            f"The first failure: {runs['reason'][~ok].iloc[0]}"
        )
    if (unsettled := ok & ~runs["settled"]).any():
        yield (
            f"The cage had not settled in {unsettled.sum()} of {len(runs)} runs, including "
            f"{(unsettled & confirming).sum()} of the {confirming.sum()} confirmation runs. The results of such a run "
            "depend on its length. Raise simulation.settle_revolutions."
        )
    said: set[str] = set()
    # The answer's come first.
    by_kind = runs[confirming & runs["settled"]].groupby("kind")
    for kind, rows in sorted(by_kind, key=lambda group: (group[0] != "optimum", group[0] == "baseline")):
        warned = rows["warnings"][rows["warnings"] != ""]
        # Designs differ in the figures of a warning, and one example of it is enough.
        if len(warned) and (gist := re.sub(r"[\d.,e+-]+", "", warned.iloc[0])) not in said:
            said.add(gist)
            design = DESIGNS[kind] if kind in ALTERNATIVES else f"the {kind}"
            yield f"In {len(warned)} of the {len(rows)} runs of {design}: {warned.iloc[0]}"


def about_limits(broken: Sequence[str], plan: Plan) -> Iterator[str]:
    for text in broken:
        yield (
            f"The answer does not meet {text}. No design that meets this limit was confirmed. Widen study.bounds, "
            "or relax the limit."
        )
    for limit in plan.limits:
        if limit.eased:
            yield (
                f"The baseline skids, so the study allowed a cage slip of up to {limit.value:.3g} %, which is above "
                "study.slip_limit_pct. To demand less slip, set study.at_most.cage_slip_pct."
            )


def about_fallback(last: Round) -> Iterator[str]:
    """For a study whose answer is the baseline."""
    if last.choice and last.rejected:
        yield f"The search chose {design_text(last.choice.factors)}, but {last.doubts[0]}. Keep the baseline."


def about_prediction(optimum: Design, counted: Collection[str]) -> Iterator[str]:
    errors = optimum.error_pct
    if far := [name for name in optimum.far_off() if name in counted]:
        misses = listed(f"{noun(name)} differs by {errors[name]:+.1f} %" for name in far)
        yield (
            f"The confirmed responses are not within {AGREEMENT_PCT:g} % of the predicted ones: {misses}. "
            "Use the confirmed values, which were simulated, and not those of the response surfaces."
        )


def about_conditions(
    rows: Sequence[Comparison], ignored: Collection[str], cure: str, points: Sequence[str] = ()
) -> Iterator[str]:
    """With the names of the operating `points`, the rows are those of `at_each_point`."""
    for name in rows[0].changes if rows else ():
        worse = [row for row in rows if row.changes[name].verdict == "worse"]
        if worse and name not in ignored:
            keys = dict.fromkeys(row.key for row in worse)
            where = ", and at ".join(
                setting(key, *(row.value for row in worse if row.key == key)) for key in keys
            )
            if points:
                where = listed(points[int(row.value) - 1] for row in worse)
            most = max((row.changes[name] for row in worse), key=lambda change: abs(change.change_pct or 0))
            size = f"up to {size_text(most)}" if len(worse) > 1 else size_text(most)
            yield f"At {where}, the optimum is worse than the baseline in {noun(name)}, by {size}. {cure}"


def about_search(on_edge: Sequence[str], rounds: Sequence[Round], plan: Plan) -> Iterator[str]:
    """A search that had to stop early."""
    spent, last = (
        sum(each.runs for each in rounds),
        next(each for each in reversed(rounds) if not each.rejected),
    )
    if on_edge and (last.doubts or spent == rounds[0].runs or not plan.scatter):
        cure = f"The search used {spent} of its {plan.refinement_runs} runs: raise study.refinement_runs."
        yield (
            f"The optimum is on the edge of the sampled region in {listed(map(noun, on_edge))}, so a better "
            f"design may lie beyond it. {cure if plan.scatter else 'To find out, run the study again.'}"
        )


def about_baseline(baseline: Design, plan: Plan) -> Iterator[str]:
    if outside := [key for key, b in plan.bounds.items() if not b.least <= baseline.factors[key] <= b.most]:
        yield f"The baseline is outside the bounds of {listed(map(noun, outside))}, so it could not be chosen."
    for key, bound in plan.bounds.items():
        if (
            key in plan.scatter
            and bound.why_least == GIVEN
            and 2 * plan.scatter[key].room > bound.most - bound.least
        ):
            yield (
                f"In ordinary production the {noun(key)} scatters by {2 * plan.scatter[key].room:.2g} mm, which is "
                "more than its study.bounds allow. A drawing will need finer or sorted parts."
            )
    if None in baseline.predicted.values():
        yield (
            "The baseline is outside the sampled region, so designs were compared with its simulated values, "
            "not with predicted ones."
        )


def about_surfaces(
    surfaces: Mapping[str, Surface], within_noise: Mapping[str, Sequence[str]], held: Collection[str]
) -> Iterator[str]:
    misfits = {name: misfit_pct(surface) for name, surface in surfaces.items()}
    if poor := [f"{noun(name)} by {misfit:.1f} %" for name, misfit in misfits.items() if misfit > MISFIT_PCT]:
        yield (
            f"Lack of fit: in the optimum's region, the response surfaces miss the simulated {listed(poor)} (RMS). "
            "The Pareto front and the contour plots have errors of that size. The confirmed values are not affected."
        )
    for key, names in within_noise.items():
        if set(surfaces) <= set(names) and key not in held:
            yield (
                f"Near the optimum, the effect of {noun(key)} is within the noise for every response that "
                "affected the choice, so its exact value matters little."
            )
