"""Sequential response surfaces: fit a region, try its best design, then move and resize the region."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from bearinglab.errors import ComputationError
from bearinglab.study.choice import Outlook, fit, to_beat
from bearinglab.study.composite import Layout
from bearinglab.study.estimates import Estimate
from bearinglab.study.evidence import Evidence, columns_of, is_at_rest, misses_by, predicts, set_aside
from bearinglab.study.limits import SKIDDING, eased_for, lives_enough
from bearinglab.study.logbook import Logbook
from bearinglab.study.merit import Merit
from bearinglab.study.names import listed, noun
from bearinglab.study.plan import TRIAL_RUNS
from bearinglab.study.rounds import Design, Round, design_at
from bearinglab.study.sampling import EXPLORING, Point, estimates, observations
from bearinglab.study.space import Space, region_runs, scout_runs
from bearinglab.surrogate import Surface

_GROW, _SHRINK = 1.8, 0.5
# A surface that misses its runs by more than this share cannot describe its region.
_MISFIT = 0.03
# Differences under this share of a response are not worth a run.
_RESOLUTION = 0.001
# Regions in a row without a gain, after which the search ends.
_PATIENCE = 3


class Search:
    """After `run`, `best` is the best design found, or None, and `layout` is the last region."""

    def __init__(self, book: Logbook, layout: Layout) -> None:
        self.book, self.layout, self.space = book, layout, Space(layout, book.plan.bounds)
        self.baseline = np.array([book.case.value(key) for key in book.plan.factors], dtype=float)
        self.best: np.ndarray | None = self.baseline if self.space.holds(self.baseline) else None
        self.rounds: list[Round] = []
        self.regions = [layout.region]
        self.fits: list[dict[str, Surface]] = []
        self.set_aside: dict[str, str] = {}
        self._reference: dict[str, Estimate] = {}
        self._cost = region_runs(len(self.baseline)) + TRIAL_RUNS
        self._diverted = False
        self._fitted = (0, 0)

    @property
    def left(self) -> int:
        """Of the budget, less what is kept back to confirm a second design."""
        plan = self.book.plan
        kept = min(4 * plan.confirmations, plan.refinement_runs // 8)
        kept = max(kept, sum(each.runs for each in self.rounds if each.rejected))
        return plan.refinement_runs - kept - self.book.count("scouting", "refinement")

    @property
    def can_divert(self) -> bool:
        return self.left >= 2 * self._cost

    def run(self) -> None:
        self._first_design()
        if self.left >= scout_runs(len(self.baseline)) + 2 * self._cost:
            plan = self.book.plan
            allowed = partial(lives_enough, self.book.case, plan.operating_points, plan.limits)
            self._add(
                "scout", self.space.scouts(self._held(), allowed), 1, "scouting", "Sample of the bounds"
            )
        self._descend()

    def divert(self, x: np.ndarray, why: str) -> np.ndarray:
        """Search on from `x`, without regard to better designs elsewhere. Returns the best found there."""
        self._doubt(why)
        self.best, self._diverted = x, True
        if self._move(self._fresh_scale()):
            self._descend()
        return self._held()

    def return_to(self, layout: Layout, x: np.ndarray, why: str) -> None:
        """Undo a diversion, if there was one."""
        self.best = x
        if layout is not self.layout:
            self._doubt(why)
            self.layout = layout
            self.regions.append(layout.region)
            self.fits.append({})
            self.outlook()
            self._record([])

    def close_in(self, x: np.ndarray, why: str) -> None:
        """Fit a smaller region about a design that stays chosen, if the budget allows."""
        self.best = x
        if self.left >= self._cost + TRIAL_RUNS and self._move(np.full(len(x), _SHRINK)):
            self._doubt(why)
            self._add("trial", [self.layout.values(x)], 2 * TRIAL_RUNS, "refinement", "Trial of a design")
            self.outlook()
            self._record([])
        self.best = x

    def give_up(self, x: np.ndarray, found: dict[str, Estimate], why: str, runs: int = 0) -> None:
        """Record a design that went to confirmation, and is not the answer."""
        self.rounds.append(Round(self._design(x, found), (why,), runs, rejected=True))

    def shown(self) -> tuple[np.ndarray, np.ndarray]:
        """For each design of the evidence, its worth as the runs show it, and the standard error of that."""
        evidence = self.book.evidence
        self._refit()
        merit, (noise, _) = self._merit(evidence), evidence.noise(self.layout.region)
        means, errors = evidence.pooled(zip(self.regions, self.fits, strict=True), noise)
        slack = {
            n: 2 * np.hypot(errors[n], found.std / found.runs**0.5) for n, found in self._reference.items()
        }
        errors = {n: np.hypot(error, _RESOLUTION * means[n]) for n, error in errors.items()}
        worth = merit.score(means) - merit.penalty(means, slack)
        return worth, merit.doubt(means, errors)

    def inside(self) -> pd.DataFrame:
        """The exploring runs in the region."""
        runs = self.book.of(*EXPLORING)
        return runs[self.layout.region.contains(runs[list(self.book.plan.factors)].to_numpy())]

    def outlook(self, margins: Mapping[str, float] | None = None) -> Outlook:
        """The region's surfaces, fitted to all that has been run in it."""
        plan, runs, evidence = self.book.plan, self.book.of(*EXPLORING), self.book.evidence
        surfaces = self._refit()
        at_rest = is_at_rest(*(runs[self.book.at(runs, x)] for x in (self.baseline, self._held())))
        self.set_aside = set_aside(plan, evidence, self.fits, at_rest)
        covered = bool(self.layout.region.contains(self.baseline))
        predicted, slack = {}, {}
        noise, _ = evidence.noise(self.layout.region)
        for name, found in self._reference.items():
            surface = surfaces[name]
            if covered:
                predicted[name] = float(surface(self.baseline) if predicts(surface) else surface.y.mean())
            errors = noise[name] * np.sqrt(len(surface.terms) / len(surface.y)), found.std / found.runs**0.5
            slack[name] = np.hypot(*errors)
        merit = replace(self._merit(evidence), baseline=to_beat(plan, predicted, self._reference))
        failed = runs[list(plan.factors)][runs["status"] != "ok"].to_numpy()
        failed = failed[[evidence.index(x) is None for x in failed]].reshape(-1, len(plan.factors))
        merit = replace(merit, margins={**self._anchors(surfaces, evidence), **(margins or {})})
        return Outlook(self.layout, self.space.within(self.layout.region), surfaces, merit, slack, failed)

    def _refit(self) -> dict[str, Surface]:
        """The last region's surfaces, fitted again if there are new runs."""
        if self._fitted != (state := (len(self.book.runs), len(self.regions))):
            plan = self.book.plan
            self.fits[-1] = fit(self.inside(), plan, self.layout.factors, columns_of(plan))
            self._fitted = state
        return self.fits[-1]

    def _first_design(self) -> None:
        book, layout, plan = self.book, self.layout, self.book.plan
        kinds = zip(layout.design.point_types, layout.points, strict=True)
        runs = book.add([Point(kind, layout.values(x), plan.replicates) for kind, x in kinds], "design")
        self.fits.append(fit(runs, plan, layout.factors, list(plan.responses)))
        own = runs[book.at(runs, self.baseline)]
        if len(observations(own, plan)) < 6:
            own = book.add([Point("baseline", layout.values(self.baseline), plan.confirmations)], "baseline")
        table = observations(own, plan)
        self._reference = estimates(table, plan)
        if not self._reference:
            raise no_baseline(own)
        for limit in plan.limits:
            if limit.why == SKIDDING:
                book.plan = replace(plan, limits=eased_for(plan.limits, float(table[limit.column].mean())))

    def _descend(self) -> None:
        idle = 0
        while True:
            gained, doubts, scale = self._choose()
            idle = 0 if gained else idle + 1
            self._record(doubts)
            if not doubts or idle >= _PATIENCE or not self._move(scale):
                return

    def _fresh_scale(self) -> np.ndarray:
        """For a region in a new place: somewhat larger than the first."""
        return _GROW * self.space.reach(self.space.first) / self.space.reach(self.layout)

    def _choose(self) -> tuple[bool, list[str], np.ndarray]:
        """Set `best`. Returns whether it gained, the reasons to go on, and how to resize the region."""
        outlook, before = self.outlook(), self.best
        proposed = outlook.best(self._held())
        if not self._try(proposed):
            self.best = proposed
            return True, self._on_edge(proposed)[1], np.ones(len(proposed))
        self.best = self._winner(proposed, before)
        gained = before is None or self._beats(self.best, before, 2)
        if self.best is None:
            return False, ["the runs of the predicted optimum failed"], np.full(len(proposed), _SHRINK)
        if not self.layout.region.contains(self.best):
            return True, ["a design outside this region was better"], self._fresh_scale()
        outlook = self.outlook()
        edge, doubts = self._on_edge(self.best)
        rough = self._rough(outlook.surfaces)
        if rough:
            doubts.append(f"lack of fit: {listed(map(noun, rough))}")
        if misled := not np.array_equal(self.best, proposed):
            doubts.append("a design simulated earlier was better than the predicted optimum")
        if rough or misled:
            return gained, doubts, np.where(edge & gained, 1.0, _SHRINK)
        # The first region is the user's guess, and a slope may hide in its noise.
        if not self.rounds and self._too_noisy(outlook):
            return (
                True,
                [*doubts, "the effects of the factors are small compared with the noise"],
                np.full(len(edge), _GROW),
            )
        return gained or bool(edge.any()), doubts, np.where(edge, _GROW, 1.0)

    def _winner(self, proposed: np.ndarray, before: np.ndarray | None) -> np.ndarray | None:
        """The surfaces' design, unless runs show another to be better. A lucky run is repeated first."""
        for _ in range(2):
            rival = self._leader(1)
            if rival is None or not self._beats(rival, proposed, 1) or not self._try(rival):
                break
        leader = self._leader(TRIAL_RUNS)
        if leader is None or not self._beats(leader, proposed, 2):
            return proposed if self.book.evidence.index(proposed) is not None else before
        return leader if before is None or self._beats(leader, before, 1) else before

    def _leader(self, runs: int) -> np.ndarray | None:
        """The design that its own runs show best. It may lie elsewhere only if the region can follow it."""
        evidence = self.book.evidence
        allowed = self.space.holds(evidence.x) & (evidence.counts >= runs)
        if self._diverted or self.left < self._cost + (TRIAL_RUNS - runs):
            allowed &= self.layout.region.contains(evidence.x)
        worth, doubt = self.shown()
        return evidence.x[np.where(allowed, worth - doubt, -np.inf).argmax()] if allowed.any() else None

    def _beats(self, x: np.ndarray | None, other: np.ndarray, errors: float) -> bool:
        """Whether the runs at `x` are better than those at `other`, by so many standard errors."""
        evidence = self.book.evidence
        first, second = evidence.index(x), evidence.index(other)
        if first is None or second is None:
            return first is not None
        worth, doubt = self.shown()
        return bool(worth[first] - worth[second] > errors * np.hypot(doubt[first], doubt[second]))

    def _merit(self, evidence: Evidence) -> Merit:
        plan = self.book.plan
        means = {name: found.mean for name, found in self._reference.items()}
        sizes = means | {limit.column: limit.value for limit in plan.limits}
        # A baseline next to zero would make any change look huge.
        typical = {name: float(np.median(np.abs(values))) for name, values in evidence.means.items()}
        sizes = {name: max(abs(size), typical[name] / 10) or 1.0 for name, size in sizes.items()}
        return Merit(plan, means, sizes, self.set_aside)

    def _anchors(self, surfaces: Mapping[str, Surface], evidence: Evidence) -> dict[str, float]:
        """Margins by which no limit's surface rules out the best design, when its runs meet that limit."""
        index, margins = evidence.index(self.best), {}
        if index is not None and self.layout.region.contains(x := evidence.x[index]):
            for limit in self.book.plan.limits:
                excess = limit.sign * float(surfaces[limit.column](x) - limit.value)
                if limit.sign * (evidence.means[limit.column][index] - limit.value) <= 0 < excess:
                    margins[limit.column] = -excess
        return margins

    def _on_edge(self, x: np.ndarray) -> tuple[np.ndarray, list[str]]:
        """The factors that the region holds back, and no bound does."""
        keys = list(self.book.plan.factors)
        edge = np.isin(keys, self.layout.region.on_edge(x, within=0.05))
        edge &= (x > self.space.lower) & (x < self.space.upper)
        names = [noun(key) for key, held in zip(keys, edge, strict=True) if held]
        return edge, [f"the best design is on the region's edge in {listed(names)}"] if names else []

    def _rough(self, surfaces: Mapping[str, Surface]) -> list[str]:
        noise, freedom = self.book.evidence.noise(self.layout.region)
        return [
            name
            for name in self._reference
            if name not in self.set_aside and misses_by(surfaces[name], noise[name], freedom) > _MISFIT
        ]

    def _too_noisy(self, outlook: Outlook) -> bool:
        """Whether a run's scatter could hide a slope that adds up to a real gain over the bounds."""
        noise, _ = self.book.evidence.noise(self.layout.region)
        room = (self.space.lower < self.layout.region.lower) | (self.space.upper > self.layout.region.upper)
        return bool(room.any()) and any(
            noise[name] > 0.01 * outlook.merit.sizes[name]
            for name in self._reference
            if name not in self.set_aside
        )

    def _move(self, scale: np.ndarray) -> bool:
        """Run the next region, if the budget allows and its runs can be fitted."""
        last, reach = self.layout, scale * self.space.reach(self.layout)
        while self.left >= self._cost:
            self.layout = self.space.around(self._held(), reach)
            points = self.space.points(self.layout, self._held())
            self._add("region", points, 1, "refinement", f"Region {len(self.regions) + 1}")
            try:
                plan = self.book.plan
                self.fits.append(fit(self.inside(), plan, self.layout.factors, list(plan.responses)))
                self.regions.append(self.layout.region)
                return True
            except ComputationError:
                reach = _SHRINK * reach
                if not points:
                    break
        self.layout = last
        if self.best is not None and not last.region.contains(self.best):
            self._diverted = True
            self.best = self._leader(1)
        return False

    def _try(self, x: np.ndarray) -> bool:
        """Bring a design's runs up to those of a trial. False if the budget forbids."""
        runs = self.book.of(*EXPLORING)
        missing = TRIAL_RUNS - int(self.book.at(runs, x).sum()) // len(self.book.plan.operating_points)
        if 0 < missing <= self.left:
            self._add("trial", [self.layout.values(x)], missing, "refinement", "Trial of a design")
        return missing <= self.left and self.book.plan.refinement_runs > 0

    def _add(self, kind: str, designs: list[dict[str, float]], runs: int, stage: str, title: str) -> None:
        if designs:
            self.book.add([Point(kind, values, runs) for values in designs], stage, len(self.rounds), title)

    def _record(self, doubts: list[str]) -> None:
        plan, choice = self.book.plan, None
        if self.best is not None and not np.array_equal(self.best, self.baseline):
            table = self.book.explored()
            choice = self._design(self.best, estimates(table[self.book.at(table, self.best)], plan))
        spent = self.book.count("scouting", "refinement") - sum(r.runs for r in self.rounds if not r.rejected)
        self.rounds.append(Round(choice, tuple(doubts), spent))

    def _design(self, x: np.ndarray, found: dict[str, Estimate]) -> Design:
        inside = bool(self.layout.region.contains(x))
        surfaces = {name: self.fits[-1][name] if inside else None for name in self.book.plan.responses}
        return design_at(self.layout.values(x), surfaces, found)

    def _doubt(self, why: str) -> None:
        """Give the last region's round one more reason to go on."""
        last = max(index for index, each in enumerate(self.rounds) if not each.rejected)
        self.rounds[last] = replace(self.rounds[last], doubts=(*self.rounds[last].doubts, why))

    def _held(self) -> np.ndarray:
        """The best design so far, or else the nearest to the baseline that the bounds allow."""
        return np.clip(self.baseline, self.space.lower, self.space.upper) if self.best is None else self.best


def no_baseline(runs: pd.DataFrame) -> ComputationError:
    reason = runs["reason"][runs["status"] != "ok"].iloc[0]
    return ComputationError(f"The baseline's runs failed, so there is nothing to compare with: {reason}")
