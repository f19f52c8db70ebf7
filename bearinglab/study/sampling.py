"""From points to a table of runs, and from runs to one observation for each replicate of each point."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from bearinglab.case.roller_case import Case
from bearinglab.case.service import as_running, clearances_of
from bearinglab.case.study import OperatingPoint
from bearinglab.runs.runner import Runner
from bearinglab.study.estimates import Change, Estimate, Goal, change, estimate, paired_change, sign
from bearinglab.study.limits import miner
from bearinglab.study.plan import Plan
from bearinglab.study.production import IMPERFECTIONS
from bearinglab.study.responses import LIFE, closed_forms, life_if_any, service_columns
from bearinglab.study.variants import SEED, at_point, variant

# A stage's place here is its seeds' remainder on division by 8, so no two stages share a seed.
STAGES = ("design", "baseline", "refinement", "confirmation", "comparison", "check", "scouting", "robustness")
# The stages whose runs guide the choice.
EXPLORING = ("design", "baseline", "scouting", "refinement")
PRECISION = "simulation.precision_pct"
# Two columns of observations: the share of the operating points at which the cage whirls, and the life over them.
WHIRLING, RATED_LIFE = "whirling", "rated life"
HELD = ("stationary", "oscillating")
# A study's runs may have this many times the standard error of a single run. Where each run has other
# inputs, which move a response far more than that, they may be rougher still.
_QUICK, _ROUGH = 3.0, 5.0
# The columns that the runs of one observation share.
OBSERVATION = ["stage", "round", "point", "replicate"]


@dataclass(frozen=True)
class Point:
    """Values of the factors, and what the point is for. `condition` sets further keys.

    Points of one stage and round that have the same `pair` run on the same seeds.
    """

    kind: str
    values: Mapping[str, float]
    replicates: int
    condition: Mapping[str, float] = field(default_factory=dict)
    pair: int | None = None


def seed_for(case: Case, stage: str, *place: int) -> int:
    """A seed that depends only on the run's place, so that adding runs changes none of the others.

    It stays below 2^31, which a spreadsheet shows whole.
    """
    sequence = np.random.SeedSequence(case.simulation.seed, spawn_key=(STAGES.index(stage), *place))
    return int(sequence.generate_state(1)[0]) >> 4 << 3 | STAGES.index(stage)


def shortening(case: Case, times: float = _QUICK) -> dict[str, float]:
    """The setting that makes a run quick. Nothing if the case gives both of its lengths."""
    precision = case.simulation.precision_pct
    return (
        {PRECISION: max(min(times * precision, 10.0), precision)}
        if None in case.simulation.given_lengths
        else {}
    )


def sample(
    case: Case,
    plan: Plan,
    runner: Runner,
    points: Sequence[Point],
    stage: str,
    round_: int = 0,
    first: int = 0,
    quick: bool = False,
    title: str = "",
    rough: bool = False,
) -> pd.DataFrame:
    """Run each point at each operating point. Points are numbered from `first`.

    `quick` runs end sooner, the more so if they are `rough`.
    """
    conditions = [OperatingPoint()] if stage == "comparison" else plan.operating_points
    length = shortening(case, _ROUGH if rough else _QUICK) if quick else {}
    as_made = (*plan.scatter, *IMPERFECTIONS) if plan.scatter else ()
    rows, cases = [], []
    for number, point in enumerate(points, first):
        seeded = (number,) if point.pair is None else (point.pair, 0)
        compared = point.condition if stage == "comparison" else {}
        design = variant(case, {**length, **point.values, **point.condition})
        inputs = design.inputs()
        for place, condition in enumerate(conditions):
            there = design if stage == "comparison" else at_point(design, condition)
            closed = closed_forms(there, plan.responses) or life_if_any(there)
            settings = {
                key: float(inputs[key])
                for key in (*plan.factors, *as_made, *plan.uncertain, PRECISION)
                if key in inputs
            }
            running = {}
            if case.study.operating_points and not case.thermal.balance:
                running = service_columns({"running_clearances_mm": clearances_of(as_running(there))})
            for replicate in range(point.replicates):
                seed = seed_for(case, stage, round_, *seeded, place, replicate)
                cases.append(there.with_values({SEED: seed}))
                rows.append(
                    {"stage": stage, "round": round_, "point": number, "kind": point.kind}
                    | {"replicate": replicate, "operating_point": place, "seed": seed}
                    | {"pair": -1 if point.pair is None else point.pair}
                    | settings
                    | {"compared_key": next(iter(compared), "")}
                    | {"compared_value": float(next(iter(compared.values()), np.nan))}
                    | closed
                    | running
                )
    if not title:
        title = f"{stage.capitalize()}, round {round_}" if round_ else stage.capitalize()
    for row, record in zip(rows, runner.records(title, cases), strict=True):
        row |= {name: record.responses.get(name, np.nan) for name in runner.simulator.responses}
        row |= service_columns(record.in_service)
        row |= {"orbit_type": record.orbit_type, "total_revolutions": record.revolutions}
        row |= {"status": record.status, "settled": record.settled}
        # That a short run is not precise is no news.
        warnings = [
            text for text in record.warnings if not (quick and text.startswith("The run met the cap"))
        ]
        row |= {"in_fit": False, "reason": record.reason, "warnings": " ".join(warnings)}
    return pd.DataFrame(rows)


def observations(runs: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    """The responses combined over the operating points. A replicate with a failed run is left out.

    There is a column for each limit too. `seed` is that of the first operating point.
    """
    count = len(plan.operating_points)
    runs = runs.sort_values([*OBSERVATION, "operating_point"])
    labels = [*OBSERVATION, "kind", "seed", "pair", *plan.factors, *plan.uncertain]
    columns = {name: runs[name].to_numpy()[::count] for name in labels if name in runs}
    weights = np.array([point.weight for point in plan.operating_points])
    for name, goal in plan.responses.items():
        values = runs[name].to_numpy().reshape(-1, count)
        if plan.combine == "worst":
            columns[name] = sign(goal) * (sign(goal) * values).max(axis=1)
        else:
            columns[name] = miner(values, weights) if name == LIFE else np.average(values, 1, weights)
    for limit in plan.limits:
        if limit.name in runs:
            columns[limit.column] = limit.combined(runs[limit.name].to_numpy().reshape(-1, count), weights)
    # Where the motion is not named, the whirl ratio must still count.
    held = runs["orbit_type"].isin(HELD).to_numpy() if "orbit_type" in runs else np.zeros(len(runs))
    columns[WHIRLING] = 1 - held.reshape(-1, count).mean(axis=1)
    lives = runs[LIFE].to_numpy() if LIFE in runs else np.full(len(runs), np.nan)
    columns[RATED_LIFE] = miner(lives.reshape(-1, count), weights)
    whole = (runs["status"] == "ok").to_numpy().reshape(-1, count).all(axis=1)
    return pd.DataFrame({name: column[whole] for name, column in columns.items()})


def estimates(table: pd.DataFrame, plan: Plan) -> dict[str, Estimate]:
    """Each response's mean over the rows, or nothing if there are fewer than two."""
    return {name: estimate(table[name]) for name in plan.responses} if len(table) > 1 else {}


def in_pairs(table: pd.DataFrame, kind: str = "optimum") -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of the baseline and of another design that share a seed, in the same order."""
    before, after = (table[table["kind"] == each].drop_duplicates("seed") for each in ("baseline", kind))
    before, after = before[before["seed"].isin(after["seed"])], after[after["seed"].isin(before["seed"])]
    return before.sort_values("seed"), after.sort_values("seed")


def changes_in(table: pd.DataFrame, goals: Mapping[str, Goal], kind: str = "optimum") -> dict[str, Change]:
    """A design's rows against the baseline's: in pairs if they share seeds. Empty without two of each."""
    before, after = in_pairs(table, kind)
    if len(before) > 1:
        return {name: paired_change(before[name], after[name], goal) for name, goal in goals.items()}
    before, after = (table[table["kind"] == each] for each in ("baseline", kind))
    if min(len(before), len(after)) < 2:
        return {}
    return {name: change(estimate(before[name]), estimate(after[name]), goal) for name, goal in goals.items()}
