"""The search: the first design, a map of the bounds, a region in each basin, and a finalist from each region."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from bearinglab.errors import ComputationError
from bearinglab.study.basins import MOST_BASINS, Basin, find_basins, moved, promising
from bearinglab.study.composite import Layout, region_runs
from bearinglab.study.fronts import RegionFront
from bearinglab.study.limits import COLD_START, SKIDDING, Limit, eased_for
from bearinglab.study.logbook import Logbook, no_baseline
from bearinglab.study.names import listed, noun
from bearinglab.study.plan import FIRST_BATCH, LATER_BATCH, TRIAL_RUNS
from bearinglab.study.prediction import Predictor
from bearinglab.study.response_map import LifeMap
from bearinglab.study.rule import NOTABLE_PCT, WHIRL
from bearinglab.study.sampling import EXPLORING, Point, observations
from bearinglab.study.space import Space, span
from bearinglab.study.surfaces import fit, runs_in
from bearinglab.study.uncertain import spread_over
from bearinglab.surrogate import Surface
from bearinglab.surrogate.emulator import Array

# The map's estimate of the noise counts as this many degrees of freedom in the test for lack of fit.
_NOISE_DF = 20


@dataclass(eq=False)
class Sampled:
    """A region that was run. `whirling` is the kind of motion that its surfaces keep to, if they can."""

    layout: Layout
    basin: Basin | None = None
    runs: int = 0
    whirling: float | None = None
    fits: bool = False
    reasons_to_continue: list[str] = field(default_factory=list)


class Search:
    """After `run`, `regions` has all that were sampled, and `final` those whose quadratics are trusted."""

    predictor: Predictor

    def __init__(self, book: Logbook, first: Layout) -> None:
        self.book, self.space = book, Space(first, book.plan)
        self.baseline = {key: book.case.value(key) for key in book.plan.factors}
        self.life = LifeMap(book.case, book.plan, first, self.space.scale)
        self.regions = [Sampled(first)]
        self.final: list[Sampled] = []
        self.first_answer: Array | None = None
        self.first_surfaces: Mapping[str, Surface] = {}
        self._reference: dict[str, float] = {}
        self._cost = region_runs(len(first.levels))

    @property
    def _left(self) -> int:
        return self.book.plan.refinement_runs - self.book.count("scouting", "refinement")

    def run(self) -> None:
        self._first_design()
        if self._left >= self._cost:
            ends = self._span()
            self._map(ends)
            self._ease_if_skidding_stays()
            self._refine(find_basins(self.predictor, ends))
        else:
            self._ease_if_skidding_stays()
        self.regions[0].runs = self.book.count("scouting", "refinement") - sum(
            each.runs for each in self.regions
        )

    def front(self, region: Sampled) -> RegionFront:
        centre = region.basin.centre if region.basin else None
        return RegionFront.of(
            self.predictor, region.layout, self._surfaces(region), centre, region.fits or not region.basin
        )

    def runs_of(self, region: Sampled) -> pd.DataFrame:
        return runs_in(self.book.runs, self.book.plan, region.layout.region, region.whirling)

    def _first_design(self) -> None:
        """As in Chen et al.: a central composite design, quadratics, and NSGA-II."""
        book, layout, plan, home = self.book, self.space.first, self.book.plan, self.space.baseline
        kinds = zip(layout.design.point_types, layout.points, strict=True)
        runs = book.add([Point(kind, layout.values(x), plan.replicates) for kind, x in kinds], "design")
        fit(runs, plan, layout.factors)
        own = runs[book.at(runs, home)]
        if len(observations(own, plan)) < 2 * TRIAL_RUNS:
            own = book.add([Point("baseline", self.baseline, plan.confirmations)], "baseline")
        # Whether a cold start leaves the baseline's clearance open is known only now.
        if COLD_START in own and own[COLD_START].mean() > 0:
            book.plan = plan = replace(
                plan, limits=(*plan.limits, Limit(COLD_START, -1, 0.0, "thermal.balance"))
            )
        if len(table := observations(own, plan)) < 2:
            raise no_baseline(own)
        self._reference = table.mean(numeric_only=True).to_dict()
        self._refit()
        if len((front := self.front(self.regions[0])).designs):
            self.first_answer, self.first_surfaces = front.best(front.designs), front.surfaces
            if self._left >= TRIAL_RUNS + 2 * self._cost:
                points = [Point("trial", layout.values(self.first_answer), TRIAL_RUNS)]
                book.add(points, "refinement", 0, "The first design's answer")

    def _span(self) -> Array:
        """Runs are not spent where the life is too short, unless skidding may have to be cured there."""
        limits = [] if self._skids() else [limit for limit in self.book.plan.limits if limit.is_on_life]
        return span(
            self.space,
            lambda x: np.all(
                [np.full(len(x), True), *(m.sign * (self.life.at(x) - m.value) <= 0 for m in limits)], 0
            ),
        )

    def _map(self, ends: Array) -> None:
        """A Latin hypercube, and then two batches where the map is promising or unsure."""
        factors, seed = len(self.space.baseline), self.book.case.simulation.seed
        # A small budget goes to the regions first, but not all of it.
        spare = max(self._left - MOST_BASINS * self._cost, min(self._left - self._cost, self._left // 2))
        if (count := min(FIRST_BATCH * factors, spare)) > factors:
            unit = ends[0] + spread_over(count, factors, seed) * (ends[1] - ends[0])
            self._scout(self.space.scale.natural(unit), "Map")
        for batch in (1, 2):
            if spare >= count + batch * LATER_BATCH * factors:
                self._scout(promising(self.predictor, ends, LATER_BATCH * factors), f"Map, batch {batch + 1}")

    def _scout(self, x: Array, title: str) -> None:
        known = np.clip(self.space.baseline, self.space.least, self.space.most)
        if designs := self.space.possible(self.space.rounded(x), known):
            self.book.add([Point("scout", values, 1) for values in designs], "scouting", 0, title)
            self._refit()

    def _refine(self, basins: Sequence[Basin]) -> None:
        """Trust regions: each follows the map's best design, and is halved while a quadratic does not fit it."""
        last: dict[int, Sampled] = {}
        pending = dict(enumerate(basins))
        while pending and self._left >= self._cost:
            ran = {n: self._sample(basin) for n, basin in pending.items() if self._left >= self._cost}
            self._refit()
            pending = {}
            for number, region in ran.items():
                if following := self._review(region):
                    pending[number] = following
                with suppress(ComputationError):
                    self._surfaces(region)
                    self.regions.append(region)
                    last[number] = region
        self.final = [each for each in self.regions[1:] if each.fits or each in last.values()]

    def _sample(self, basin: Basin) -> Sampled:
        layout = self.space.around(basin.centre, basin.reach)
        x = np.vstack([self.space.composite(layout), self.space.rounded(basin.centre[None])])
        points = [Point("region", values, 1) for values in self.space.possible(x, basin.centre)]
        if points:
            number = int(self.book.runs["round"].max()) + 1
            self.book.add(points, "refinement", number, f"Region {number + 1}")
        return Sampled(layout, basin, len(points), float(self.predictor.map.whirling(basin.centre)[0]))

    def _review(self, region: Sampled) -> Basin | None:
        """Where to sample next in this basin, if anywhere."""
        assert region.basin
        try:
            rough = self._lack_of_fit(self._surfaces(region), region.basin.centre)
        except ComputationError:
            rough = list(self.book.plan.responses)
        following = moved(self.predictor, region.basin, region.basin.reach / (2 if rough else 1))
        if rough:
            region.reasons_to_continue.append(f"lack of fit: {listed(map(noun, rough))}")
        else:
            region.fits = True
            front = self.front(region)
            nearest = np.clip(following.centre, front.least, front.most)
            here, there = self.predictor.predict(np.array([nearest, following.centre])).merit(
                following.rivals
            )
            # A score is a mean over the responses, so it gains less than any one of them does.
            if there > here + NOTABLE_PCT / (
                len(self.book.plan.responses) if following.rivals is None else 1
            ):
                region.reasons_to_continue.append("the map shows a better design beside this region")
        layout = self.space.around(following.centre, following.reach)
        is_new = all(layout.levels != each.layout.levels for each in (*self.regions, region))
        return following if region.reasons_to_continue and region.runs and is_new else None

    def _lack_of_fit(self, surfaces: dict[str, Surface], centre: Array) -> list[str]:
        """The responses that their quadratic misses notably and beyond the noise: in its runs, or at the centre."""
        found, mapped = [], self.predictor.predict(centre[None])
        for name in mapped.gains:
            if name == WHIRL and not self.predictor.rule.any_whirl(mapped.means)[0]:
                continue
            surface, own = surfaces[name], float(self.predictor.map.at(name, centre[None])[0])
            size = float(np.abs(surface.y).mean())
            noise, missed = self.predictor.map.curves[name].noise(size), surface.residual_std
            significant = fdtrc(surface.residual_df, _NOISE_DF, (missed / noise) ** 2) < 0.01
            rough = significant and missed**2 - noise**2 > (NOTABLE_PCT / 100 * size) ** 2
            if rough or abs(surface(centre) - own) > max(NOTABLE_PCT / 100 * size, 2 * noise):
                found.append(name)
        return found

    def _surfaces(self, region: Sampled) -> dict[str, Surface]:
        """In one kind of motion, or if that has too few runs, through them all."""
        try:
            return fit(self.runs_of(region), self.book.plan, region.layout.factors, limits=True)
        except ComputationError:
            if region.whirling is None:
                raise
        region.whirling = None
        return self._surfaces(region)

    def _refit(self) -> None:
        runs = self.book.of(*EXPLORING)
        self.predictor = Predictor(self.book.plan, self.space, self.life, runs, self._reference)

    def _skids(self) -> bool:
        return any(m.why == SKIDDING and self._reference[m.column] > m.value for m in self.book.plan.limits)

    def _ease_if_skidding_stays(self) -> None:
        """If no design that may be chosen stops the baseline's skidding, the other responses still decide."""
        plan, space = self.book.plan, self.space
        for limit in plan.limits if self._skids() else ():
            x = np.clip(self.predictor.map.x, space.least, space.most)
            if limit.why == SKIDDING and self.predictor.map.at(limit.column, x).min() > limit.value:
                self.book.plan = replace(plan, limits=eased_for(plan.limits, self._reference[limit.column]))
                self._refit()
