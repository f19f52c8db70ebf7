"""Baseline and one design on common random numbers: at the case's inputs, and over the uncertain ones."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from bearinglab.study.estimates import Change, Estimate, sign
from bearinglab.study.names import noun
from bearinglab.study.robustness import Spread, spreads
from bearinglab.study.sampling import Point, changes_in, estimates, observations
from bearinglab.study.search import Search, no_baseline
from bearinglab.study.uncertain import samples_of

# Pairs are added until half of each change's interval is within this, in per cent.
AIM_PCT = 2.0
_REPEATS = 3


class Confirmation:
    """The runs that test designs against the baseline. Until `close`, every design's are of kind "candidate"."""

    def __init__(self, search: Search) -> None:
        self.book, self.layout, self._search = search.book, search.space.first, search
        self.baseline = {key: self.book.case.value(key) for key in self.book.plan.factors}
        # For each design, the round of its own confirmation. None stands for the baseline alone.
        self._rounds: dict[tuple[float, ...] | None, int] = {}
        self._passes = 0

    @property
    def counted(self) -> list[str]:
        """The responses that steer the choice."""
        return [name for name in self.book.plan.responses if name not in self._search.set_aside]

    def confirm(self, x: np.ndarray | None) -> pd.DataFrame:
        """Observations of the baseline and of `x`, on seeds that nothing has used."""
        plan, key = self.book.plan, None if x is None else tuple(x)
        if key in self._rounds:
            return self._table("confirmation", x, self._rounds[key])
        round_ = self._rounds[key] = len(self._rounds)
        designs = {"baseline": self.baseline} | ({} if x is None else {"candidate": self.layout.values(x)})
        pairs, done = plan.confirmations, 0
        most = plan.most_confirmations
        while True:
            points = [Point(kind, values, pairs, pair=done) for kind, values in designs.items()]
            runs = self.book.add(points, "confirmation", round_, "Confirmation")
            table, done = self._table("confirmation", x, round_), done + pairs
            if (table["kind"] == "baseline").sum() < 2:
                raise no_baseline(runs)
            changes = changes_in(table, plan.responses)
            widest = max((_half_pct(changes[name]) for name in self.counted if changes), default=0)
            if widest <= AIM_PCT or done >= most:
                return table
            pairs = min(4, most - done)

    def estimates(self, x: np.ndarray | None, kind: str) -> dict[str, Estimate]:
        table = self.confirm(x)
        return estimates(table[table["kind"] == kind], self.book.plan)

    def changes(self, x: np.ndarray) -> dict[str, Change]:
        return changes_in(self.confirm(x), self.book.plan.responses)

    def shortfalls(self, x: np.ndarray) -> dict[str, float]:
        """By how much the design is worse than the baseline, or breaks a limit, for each column in which it does."""
        table = self.confirm(x)
        found = {
            name: abs(change.difference)
            for name, change in self.changes(x).items()
            if change.verdict == "worse" and name in self.counted
        }
        for limit in self.book.plan.limits:
            excess = limit.sign * (table[limit.column][table["kind"] == "optimum"].mean() - limit.value)
            if excess > 1e-9 * abs(limit.value):
                found[limit.column] = float(excess)
        return found

    def newly_broken(self, x: np.ndarray) -> list[str]:
        """The limits that the design breaks, and the baseline meets."""
        table, shortfalls = self.confirm(x), self.shortfalls(x)
        return [
            f"the limit on {noun(limit.name)} ({limit.why})"
            for limit in self.book.plan.limits
            if limit.column in shortfalls
            and limit.sign * (table[limit.column][table["kind"] == "baseline"].mean() - limit.value) <= 0
        ]

    @cached_property
    def samples(self) -> list[dict[str, float]]:
        plan = self.book.plan
        return samples_of(self.book.case, self.layout, plan.uncertain, plan.uncertain_samples)

    def vary(self, x: np.ndarray) -> dict[str, Spread]:
        """Run the design at every sample, then repeat the samples that decide each range and verdict."""
        self.run_at(x, range(len(self.samples)))
        repeated: set[int] = set()
        for ends in ((0, 1, -1), (0,)):
            chosen = set()
            for name, spread in self._spreads(x).items():
                worst_first = np.argsort(
                    -sign(self.book.plan.responses[name]) * spread.changes, kind="stable"
                )
                chosen |= set(spread.inputs.index[worst_first[list(ends)]]) if name in self.counted else set()
            if chosen := chosen - repeated:
                self._passes += 1
                self.run_at(x, sorted(map(int, chosen)), self._passes, _REPEATS)
                repeated |= chosen
        return self._spreads(x)

    def run_at(
        self, x: np.ndarray, samples: Sequence[int], round_: int = 0, replicates: int = 1
    ) -> pd.DataFrame:
        """The pairs at these samples. Runs that were already made for another design's sake are kept."""
        values, runs = self.layout.values(x), self.book.of("robustness")
        runs, points = runs[runs["round"] == round_], []
        for kind, design in (("baseline", self.baseline), ("candidate", values)):
            done = set(runs["pair"][self.book.at(runs, np.array(list(design.values())))])
            points += [
                Point(kind, design, replicates, self.samples[number], number)
                for number in samples
                if number not in done and self.layout.is_possible(values | self.samples[number])
            ]
        if points:
            self.book.add(points, "robustness", round_, "Uncertain inputs")
        table = self._table("robustness", x, round_)
        return table[table["pair"].isin(samples)]

    def close(self, x: np.ndarray | None) -> None:
        """Name the chosen design's runs, and retire the confirmations of any other."""
        runs = self.book.runs
        kept = runs["round"] == self._rounds[None if x is None else tuple(x)]
        runs.loc[(runs["stage"] == "confirmation") & ~kept, "stage"] = "superseded"
        if x is not None:
            runs.loc[runs["stage"].isin(["confirmation", "robustness"]) & self.book.at(runs, x), "kind"] = (
                "optimum"
            )

    def _spreads(self, x: np.ndarray) -> dict[str, Spread]:
        return spreads(self._table("robustness", x, None), self.book.plan)

    def _table(self, stage: str, x: np.ndarray | None, round_: int | None) -> pd.DataFrame:
        runs = self.book.of(stage)
        table = observations(runs if round_ is None else runs[runs["round"] == round_], self.book.plan)
        if x is not None:
            table.loc[self.book.at(table, x), "kind"] = "optimum"
        return table


def _half_pct(change: Change) -> float:
    return 0.0 if change.change_ci95_pct is None else float(np.ptp(change.change_ci95_pct)) / 2
