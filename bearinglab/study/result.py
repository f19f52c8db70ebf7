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
from bearinglab.study.atlas import Atlas
from bearinglab.study.cautions import Comparison
from bearinglab.study.estimates import Change, Estimate, Goal
from bearinglab.study.evidence import WHIRL, immaterial
from bearinglab.study.inputs import study_inputs
from bearinglab.study.plan import Plan
from bearinglab.study.responses import check_responses
from bearinglab.study.robustness import Robustness, Spread, judge, spreads, worth_measuring
from bearinglab.study.rounds import Design, Round
from bearinglab.study.sampling import Point, changes_in, estimates, observations, sample
from bearinglab.study.side_effects import about_side_effects, about_whirl, side_effects
from bearinglab.surrogate import Surface

Outcome = Literal["better", "trade_off", "within_noise", "worse", "none_found"]

_REWEIGH = "If that point matters more, raise its weight or study it alone."
_ADD_POINT = "If the bearing runs there, add it to study.operating_points."


@dataclass(frozen=True, eq=False)
class Study:
    """What `run_study` found. Responses are combined over the operating points, except in `runs`.

    `case` is the baseline, `region` is the last one sampled, and `runs` has a row for each simulation.
    If no design was found to beat the baseline, `optimum` is the baseline. `set_aside` says which responses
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

    @cached_property
    def atlas(self) -> Atlas:
        """Every region with its surfaces."""
        return Atlas(self.runs, self.plan, (*self.earlier_regions, self.region))

    @property
    def surfaces(self) -> dict[str, Surface]:
        """The last region's quadratics, from which the optimum was chosen."""
        return self.atlas.surfaces(len(self.earlier_regions))

    @cached_property
    def changes(self) -> dict[str, Change]:
        """The optimum against the baseline, from their fresh runs. Empty if they are one design."""
        if self.optimum.factors == self.baseline.factors:
            return {}
        return changes_in(self._observed("confirmation"), self.responses)

    @cached_property
    def spreads(self) -> dict[str, Spread]:
        """Each change at each sample of the uncertain inputs. Empty if they were not tried."""
        return (
            spreads(self._observed("robustness"), self.plan) if self.changes and self.plan.uncertain else {}
        )

    @cached_property
    def robustness(self) -> dict[str, Robustness]:
        """Each change's range over the uncertain inputs, and whether it stays a gain."""
        return judge(self.spreads, self.changes, self.plan, immaterial(self.set_aside))

    @property
    def worth_measuring(self) -> str | None:
        """The uncertain input whose true value would tell most about the gains."""
        return worth_measuring(self.spreads, self.robustness)

    @property
    def outcome(self) -> Outcome:
        """`better` if a response that matters is better beyond the noise, and none worse; `trade_off` if one is."""
        ignored = immaterial(self.set_aside)
        verdicts = {
            "within_noise" if name in ignored else each.verdict for name, each in self.changes.items()
        }
        if "better" in verdicts:
            return "trade_off" if "worse" in verdicts else "better"
        return "worse" if "worse" in verdicts else "within_noise" if verdicts else "none_found"

    @cached_property
    def comparison(self) -> tuple[Comparison, ...]:
        """Baseline and optimum at each value in study.compare."""
        return cautions.comparison(self.runs, self.plan)

    @property
    def on_edge(self) -> tuple[str, ...]:
        """The factors that hold the optimum at the edge of the last region, where no bound or limit does."""
        held = self.region.on_edge(list(self.optimum.factors.values()), within=0.05) if self.changes else ()
        return tuple(key for key in held if key not in self.bounded_by)

    @property
    def within_noise(self) -> dict[str, tuple[str, ...]]:
        """For each factor, the responses on which its effect in the last region is within the noise."""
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
            *cautions.about_limits(self._observed("confirmation"), self.plan),
            *(() if self.changes else cautions.about_fallback(self.rounds[-1])),
            *cautions.about_prediction(self.optimum, counted),
            *cautions.about_rivals(self.optimum, self.runs, self.plan, ignored),
            *about_side_effects(side_effects(self.runs, self.plan), self.plan),
            *cautions.about_conditions(
                cautions.at_each_point(self.runs, self.plan),
                ignored,
                _REWEIGH,
                point_names(self.operating_points),
            ),
            *cautions.about_conditions(self.comparison, ignored, _ADD_POINT),
            *cautions.about_edge(self.on_edge, self.rounds, self.plan),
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
        fields = {
            "outcome": self.outcome,
            "answer": " ".join(answer(self)),
            "baseline": baseline,
            "optimum": optimum | {"on_edge": self.on_edge, "bounded_by": self.bounded_by},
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
        """Predict responses from the last region that holds each design, or else from the nearest.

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

    def _observed(self, stage: str) -> pd.DataFrame:
        return observations(self.runs[self.runs["stage"] == stage], self.plan)

    def _check_keys(self, values: Mapping[str, Any]) -> None:
        for key in values:
            if key not in self.factors:
                raise InputError(f"{key}: is not a factor of this study. {suggest(key, self.factors)}")
