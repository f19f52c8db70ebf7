"""A finished study: its runs, and the conclusions that follow from them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from bearinglab._json import json_data
from bearinglab.bearing.points import point_names
from bearinglab.case.roller_case import Case
from bearinglab.case.study import OperatingPoint
from bearinglab.case.usage import Usage
from bearinglab.doe import Region
from bearinglab.errors import InputError, suggest
from bearinglab.optimize import Front
from bearinglab.runs.runner import MOST_RUNS, Runner
from bearinglab.study import cautions
from bearinglab.study.answer import answer
from bearinglab.study.cautions import Comparison
from bearinglab.study.diagnosis import Finding, examine
from bearinglab.study.estimates import Change, Estimate, Goal, sign
from bearinglab.study.inputs import study_inputs
from bearinglab.study.names import noun
from bearinglab.study.plan import Plan
from bearinglab.study.responses import LIFE, check_responses
from bearinglab.study.robustness import Robustness, Spread, judge, spreads, worth_measuring
from bearinglab.study.rounds import ALTERNATIVES, Design, Round
from bearinglab.study.rule import IMMATERIAL_PCT, WHIRL, excess, immaterial, whirls
from bearinglab.study.sampling import WHIRLING, Point, changes_in, estimates, observations, sample
from bearinglab.study.side_effects import about_side_effects, about_whirl, side_effects
from bearinglab.study.space import inside
from bearinglab.study.surfaces import PiecewiseSurrogate
from bearinglab.surrogate import Surface

Outcome = Literal["better", "trade_off", "within_noise", "worse", "none_found"]

_REWEIGH = "If that point matters more, raise its weight or study it alone."
_ADD_POINT = "If the bearing runs there, add it to study.operating_points."


@dataclass(frozen=True, eq=False)
class Study:
    """What `run_study` found. Responses are combined over the operating points, except in `runs`.

    `case` is the baseline, and `runs` has a row for each simulation. `optimum` is the recommended design, or the
    baseline if none beat it, and `region` is the one that it came from. `alternatives` are the other designs on
    offer, and `first_answer` is the choice from the first design alone. `set_aside` says which responses
    did not steer the choice, and `bounded_by` which factors a bound or a limit holds, each with its reason.
    """

    case: Case = field(repr=False)
    region: Region = field(repr=False)
    baseline: Design
    optimum: Design
    front: Front = field(repr=False)
    runs: pd.DataFrame = field(repr=False)
    orbits: Mapping[str, xr.Dataset] = field(repr=False)
    assumed: Mapping[str, Any] = field(repr=False)
    model_version: str
    plan: Plan = field(repr=False)
    rounds: tuple[Round, ...] = field(repr=False)
    earlier_regions: tuple[Region, ...] = field(default=(), repr=False)
    set_aside: Mapping[str, str] = field(default_factory=dict)
    bounded_by: Mapping[str, str] = field(default_factory=dict)
    alternatives: tuple[Design, ...] = ()
    first_answer: Design | None = field(default=None, repr=False)

    @property
    def factors(self) -> dict[str, tuple[float, float]]:
        """The -1 and +1 levels of each key that varied, in the first design."""
        return dict(self.plan.factors)

    @property
    def responses(self) -> dict[str, Goal]:
        return dict(self.plan.responses)

    @property
    def operating_points(self) -> tuple[OperatingPoint, ...]:
        """At least one: a case that names none runs at its own."""
        return self.plan.operating_points

    @property
    def designs(self) -> dict[str, Design]:
        """The baseline and those on offer, by the kind of their runs: "optimum", "alternative1", "alternative2"."""
        optimum = {} if self.optimum.factors == self.baseline.factors else {"optimum": self.optimum}
        return (
            {"baseline": self.baseline} | optimum | dict(zip(ALTERNATIVES, self.alternatives, strict=False))
        )

    @cached_property
    def atlas(self) -> PiecewiseSurrogate:
        """Every region with its surfaces."""
        whirling = [each.whirling for each in self.rounds if not each.rejected] if self.plan.scatter else ()
        return PiecewiseSurrogate(self.runs, self.plan, (*self.earlier_regions, self.region), whirling)

    @property
    def surfaces(self) -> dict[str, Surface]:
        """The quadratics of `region`, from which the optimum was chosen."""
        return self.atlas.surfaces(len(self.earlier_regions))

    @cached_property
    def findings(self) -> dict[str, tuple[Finding, ...]]:
        """For each of `designs`, its slip, cage safety, temperature and life, and whether each is a fault."""
        runs = self.runs[self.runs["stage"] == "confirmation"]
        return {
            kind: tuple(examine(runs[runs["kind"] == kind], self.case, self.plan)) for kind in self.designs
        }

    @property
    def skids(self) -> bool:
        """Whether the answer skids, be it the optimum or the baseline."""
        answer = self.findings.get("optimum", self.findings["baseline"])
        return any(found.kind == "skidding" and found.wrong for found in answer)

    @property
    def broken_limits(self) -> tuple[str, ...]:
        """Those that the answer does not meet, in words. The answer is the optimum, or else the baseline."""
        means, found = self._means, []
        for limit in self.plan.limits:
            own, answer = means.loc[["baseline", "optimum" if self.changes else "baseline"], limit.column]
            if excess(limit, answer, own) > 0:
                found.append(
                    f"{limit.why}: its {noun(limit.name)} is {answer:.4g}, but should be {limit.requirement}"
                )
        return tuple(found)

    @cached_property
    def changes(self) -> dict[str, Change]:
        """The optimum against the baseline, from their fresh runs. Empty if they are one design."""
        return self.changes_of("optimum")

    @cached_property
    def spreads(self) -> dict[str, Spread]:
        """Each change at each sample of the uncertain inputs. Empty if they were not tried."""
        return self._spreads("optimum")

    @cached_property
    def robustness(self) -> dict[str, Robustness]:
        """Each change's range over the uncertain inputs, and whether it stays a gain."""
        return judge(self.spreads, self.changes, self.plan, self.immaterial_in("optimum"))

    def changes_of(self, kind: str) -> dict[str, Change]:
        """As `changes`, for any of `designs`."""
        return (
            changes_in(self._confirmed, self.responses, kind)
            if kind in self.designs.keys() - {"baseline"}
            else {}
        )

    def robustness_of(self, kind: str) -> dict[str, Robustness]:
        """As `robustness`, for any of `designs`."""
        return judge(self._spreads(kind), self.changes_of(kind), self.plan, self.immaterial_in(kind))

    def life_change_pct(self, kind: str) -> float | None:
        """Of a design's rating life as made, against the baseline's. None if the study has no such life."""
        before, after = (self.designs[each].as_made.get(LIFE) for each in ("baseline", kind))
        return 100 * (after.mean / before.mean - 1) if before and after else None

    def against_optimum(self, kind: str) -> dict[str, tuple[float, float, float]]:
        """For each response that matters, and the life: a design's mean, the optimum's, and its lead in per cent."""
        own, other, found = self.designs[kind].as_made, self.optimum.as_made, {}
        ignored = set(self.immaterial_in(kind)).intersection(self.immaterial_in("optimum"))
        goals: dict[str, Goal] = {**self.responses, LIFE: self.responses.get(LIFE, "maximize")}
        for name, goal in goals.items():
            if name in own and name in other and name not in ignored:
                first, second = own[name].mean, other[name].mean
                found[name] = (
                    first,
                    second,
                    100 * sign(goal) * (second - first) / (max(abs(first), abs(second)) or 1),
                )
        return found

    @property
    def worth_measuring(self) -> str | None:
        """The uncertain input whose true value would tell most about the gains."""
        return worth_measuring(self.spreads, self.robustness)

    @property
    def outcome(self) -> Outcome:
        """`better` if a response that matters gains beyond the noise and none loses 1 %; `trade_off` if one does."""
        ignored = immaterial(self.set_aside)
        verdicts = {
            "within_noise" if name in ignored else each.verdict for name, each in self.changes.items()
        }
        slight = not any(map(self._is_real_loss, self.changes.keys() - ignored))
        if self.plan.scatter and slight and "better" in verdicts:
            verdicts.discard("worse")
        # To meet a limit that the baseline breaks is a gain too.
        for limit in self.plan.limits if self.changes and self.plan.scatter else ():
            before, after = self._means.loc[["baseline", "optimum"], limit.column]
            if excess(limit, before, before) > 0 >= excess(limit, after, before):
                verdicts.add("better")
        if "better" in verdicts:
            return "trade_off" if "worse" in verdicts else "better"
        return "worse" if "worse" in verdicts else "within_noise" if verdicts else "none_found"

    @cached_property
    def comparison(self) -> tuple[Comparison, ...]:
        """Baseline and optimum at each value in study.compare."""
        return cautions.comparison(self.runs, self.plan)

    @property
    def on_edge(self) -> tuple[str, ...]:
        """The factors that hold the optimum at the edge of its region, where no bound or limit does."""
        return self._on_edge(self.optimum, self.bounded_by) if self.changes else ()

    @property
    def within_noise(self) -> dict[str, tuple[str, ...]]:
        """For each factor, the responses on which its effect in `region` is within the noise."""
        return {
            key: tuple(
                name for name, surface in self.surfaces.items() if not cautions.has_effect(surface, key)
            )
            for key in self.factors
        }

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What to know before acting on the answer, the gravest first."""
        ignored = immaterial(self.set_aside)
        counted = {name: surface for name, surface in self.surfaces.items() if name not in self.set_aside}
        return (
            *cautions.about_runs(self.runs),
            *cautions.about_limits(self.broken_limits, self.plan),
            *(() if self.changes else cautions.about_fallback(self.rounds[-1])),
            *cautions.about_prediction(self.optimum, counted),
            *about_side_effects(side_effects(self.runs, self.plan), self.plan),
            *cautions.about_conditions(
                cautions.at_each_point(self.runs, self.plan),
                ignored,
                _REWEIGH,
                point_names(self.operating_points),
            ),
            *cautions.about_conditions(self.comparison, ignored, _ADD_POINT),
            *cautions.about_search(self.on_edge, self.rounds, self.plan),
            *cautions.about_baseline(self.baseline, self.plan),
            *cautions.about_surfaces(counted, self.within_noise, self.bounded_by),
            *(about_whirl(self.runs, self.plan) if WHIRL not in ignored else ()),
        )

    @cached_property
    def inputs(self) -> Usage:
        """Which of the case's inputs were given, assumed or unused."""
        return study_inputs(self.case, self.plan)

    def as_dict(self) -> dict[str, Any]:
        """The fields of `bearinglab study --json`."""
        baseline, optimum = (asdict(d) | {"error_pct": d.error_pct} for d in (self.baseline, self.optimum))
        alternatives = [
            asdict(design)
            | {
                "error_pct": design.error_pct,
                "on_edge": self._on_edge(design, design.bounded_by),
                "changes": {name: asdict(change) for name, change in self.changes_of(kind).items()},
                "robustness": {name: asdict(found) for name, found in self.robustness_of(kind).items()},
            }
            for kind, design in zip(ALTERNATIVES, self.alternatives, strict=False)
        ]
        fields = {
            "outcome": self.outcome,
            "answer": " ".join(answer(self)),
            "baseline": baseline
            | {"faults": [found.kind for found in self.findings["baseline"] if found.wrong]},
            "optimum": optimum | {"on_edge": self.on_edge, "bounded_by": self.bounded_by},
            "alternatives": alternatives,
            "skids": self.skids,
            "changes": {name: asdict(change) for name, change in self.changes.items()},
            "robustness": {name: asdict(found) for name, found in self.robustness.items()},
            "worth_measuring": self.worth_measuring,
            "set_aside": self.set_aside,
            "within_noise": self.within_noise,
            "surfaces": {
                name: {
                    "r2": surface.r2,
                    "r2_adjusted": surface.r2_adjusted,
                    "r2_predicted": surface.r2_predicted,
                    "lack_of_fit": {"f": surface.lack_of_fit.f, "p": surface.lack_of_fit.p},
                }
                for name, surface in self.surfaces.items()
            },
            "refinement": {
                "rounds": len(self.rounds) - 1,
                "runs": sum(each.runs for each in self.rounds),
                "budget": self.plan.refinement_runs,
            },
            "comparison": [asdict(row) for row in self.comparison],
            **self.inputs.as_dict(),
            "assumed": {**self.assumed, **self.inputs.dormant},
            "warnings": list(self.warnings),
        }
        return json_data(fields)

    def predict(self, points: Mapping[str, ArrayLike]) -> dict[str, np.ndarray]:
        """Predict the responses of ideal bearings, from a region that holds each design or else from the nearest.

        Parameters
        ----------
        points : mapping
            For each factor's key, its values. A factor that is left out keeps the baseline's value.

        Returns
        -------
        dict of arrays
            For each response, its values, in the unit that its name ends in.
        """
        self._check_keys(points)
        columns = [
            np.asarray(points.get(key, value), dtype=float) for key, value in self.baseline.factors.items()
        ]
        return self.atlas.predict(np.stack(np.broadcast_arrays(*columns), axis=-1))

    def simulate(
        self, points: Sequence[Mapping[str, float]], runner: Runner | None = None, replicates: int = 3
    ) -> list[dict[str, Estimate] | None]:
        """Run further designs, on seeds that the study did not use.

        Parameters
        ----------
        points : sequence of mappings
            For each design, its factors by key. A factor that is left out keeps the baseline's value.
        runner : Runner, optional
            With the study's own simulator, if it had one.
        replicates : int
            Runs of each design at each operating point.

        Returns
        -------
        list
            For each design, an `Estimate` of each response, or None if its runs failed.
        """
        runner = runner or Runner()
        check_responses(self.responses, runner.simulator.responses, "This runner's simulator")
        most = MOST_RUNS // max(len(points) * len(self.operating_points), 1)
        if not 2 <= replicates <= most:
            raise InputError(f"replicates: must be from 2 to {most}, not {replicates}.")
        for point in points:
            self._check_keys(point)
        if not points:
            return []
        wanted = [Point("check", self.baseline.factors | dict(point), replicates) for point in points]
        table = observations(sample(self.case, self.plan, runner, wanted, "check"), self.plan)
        return [estimates(table[table["point"] == index], self.plan) or None for index in range(len(points))]

    def _is_real_loss(self, name: str) -> bool:
        change = self.changes[name]
        return change.verdict == "worse" and abs(change.change_pct or np.inf) >= IMMATERIAL_PCT

    @cached_property
    def _confirmed(self) -> pd.DataFrame:
        return self._observed("confirmation")

    @cached_property
    def _means(self) -> pd.DataFrame:
        """Of the confirmation, with a row for each kind."""
        return self._confirmed.groupby("kind").mean(numeric_only=True)

    def _spreads(self, kind: str) -> dict[str, Spread]:
        tried = self.plan.uncertain and self.changes_of(kind)
        confirmed = self._confirmed if self.plan.scatter else None
        return spreads(self._observed("robustness"), self.plan, kind, confirmed) if tried else {}

    def immaterial_in(self, kind: str) -> list[str]:
        """The responses whose change does not matter in one of `designs`. The whirl ratio's depends on its motion."""
        names = immaterial(self.set_aside)
        if kind not in ALTERNATIVES or WHIRL not in self.responses or len(self.responses) == 1:
            return names
        table = self._confirmed[self._confirmed["kind"].isin(["baseline", kind])]
        others = [name for name in names if name != WHIRL]
        return others if whirls(self.plan, table.groupby("kind")[WHIRLING].mean().max()) else [*others, WHIRL]

    def _on_edge(self, design: Design, held: Mapping[str, str]) -> tuple[str, ...]:
        x = np.array(list(design.factors.values()), dtype=float)
        region = self.atlas.regions[int(self.atlas.nearest(x))]
        if self.plan.scatter and region is not self.atlas.regions[0]:
            room = np.array(
                [self.plan.scatter[key].room if key in self.plan.scatter else 0 for key in self.factors]
            )
            least, most = inside(np.array(region.lower), np.array(region.upper), room, x)
            region = Region(region.factors, least.tolist(), most.tolist())
        return tuple(key for key in region.on_edge(x, within=0.05) if key not in held)

    def _observed(self, stage: str) -> pd.DataFrame:
        return observations(self.runs[self.runs["stage"] == stage], self.plan)

    def _check_keys(self, values: Mapping[str, Any]) -> None:
        for key in values:
            if key not in self.factors:
                raise InputError(f"{key}: is not a factor of this study. {suggest(key, self.factors)}")
