"""Fitting uncertain inputs to measurements, with the model's own noise taken into account."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.stats import qmc

from bearinglab.case.lubricant import CURVE_KEYS
from bearinglab.case.roller_case import Case
from bearinglab.errors import ComputationError, InputError
from bearinglab.runs.runner import Runner
from bearinglab.runs.store import Record
from bearinglab.signals.phase import Array
from bearinglab.surrogate.emulator import Emulator
from bearinglab.validation.comparison import compare
from bearinglab.validation.findings import Calibration, diagnose, lack_of_slip
from bearinglab.validation.measurements import Measurement
from bearinglab.validation.points import RigPoint, model_temperatures_C, notes_on, rig_points, run_points
from bearinglab.validation.posterior import Observation, Posterior, sample_posterior
from bearinglab.validation.unknowns import Bounds, Unknown, changes_at, choose_unknowns, full_keys

MOST_POINTS = 200
_ROUNDS = 3
# The standard uncertainty of a thermocouple's reading.
_THERMOCOUPLE_K = 0.5


def fit_inputs(
    case: Case,
    measurements: Sequence[Measurement],
    keys: Iterable[str] | Mapping[str, Bounds | None],
    runner: Runner,
    progress: Callable[[float, float], None] | None,
) -> Calibration:
    """Fit `keys`, each within its (low, high) or default bounds. The case's seed fixes every random choice."""
    keys = full_keys(case, keys)
    case, switched = _with_one_law(case, keys)
    points = rig_points(case, measurements)
    unknowns = choose_unknowns(case, points, keys)
    if not len(unknowns) < len(points) <= MOST_POINTS:
        raise InputError(
            f"To calibrate {len(unknowns)} key(s), give from {len(unknowns) + 1} to {MOST_POINTS} measured "
            f"points, not {len(points)}."
        )
    notes = [*switched, *notes_on(measurements, points)]
    trials, simulator = _Trials(case, points, unknowns, runner, progress), runner.simulator
    before = compare(
        case, points, trials.simulate("before the fit", [point.case for point in points]), simulator, notes
    )
    if reason := lack_of_slip(points, unknowns):
        return Calibration.without_answer(before, unknowns, reason, trials.done)

    posterior = trials.search()
    start = np.array([unknown.position(unknown.start) for unknown in unknowns])
    best = posterior.best(start)
    # Each point is run at the fit to all points, and at the fit to all the others.
    places = [best] * len(points) + [posterior.best(start, without_point=i) for i in range(len(points))]
    runs = trials.simulate(
        "after the fit", [trials.case_at(p, place) for p, place in zip(points * 2, places, strict=True)]
    )
    fitted = case.with_values(changes_at(case, unknowns, best))
    after = compare(fitted, points, runs[: len(points)], simulator, notes)
    left_out = compare(fitted, points, runs[len(points) :], simulator)
    cautions = trials.cautions(posterior)
    if "lubricant.oil_fraction" in keys and case.lubricant.flow_l_min:
        cautions.append(
            "The calibrated case gives lubricant.oil_fraction, so lubricant.flow_l_min no longer changes drag or "
            "the oil supply in it. For another flow, calibrate again at that flow."
        )
    return diagnose(unknowns, posterior, best, before, after, left_out, trials.done, cautions)


def _with_one_law(case: Case, keys: Iterable[str]) -> tuple[Case, list[str]]:
    """Giving B, C or D would switch the traction law, and the fit would then be compared with another model."""
    curve = [key for key in keys if key.removeprefix("lubricant.") in CURVE_KEYS]
    if not curve or case.lubricant.fixed_traction:
        return case, []
    if case.lubricant.if_given("traction_law"):
        raise InputError(
            f"{curve[0]}: belongs to the fixed traction curve, and lubricant.traction_law is 'pressure'. "
            "Calibrate traction instead, or set the law to 'fixed'."
        )
    note = (
        f"{curve[0]} belongs to the fixed traction curve, so that curve is used before and after the fit. "
        "To keep the law that follows pressure, calibrate traction instead."
    )
    return case.with_values({"lubricant.traction_law": "fixed"}), [note]


@dataclass
class _Trials:
    """The runs so far. A trial is one set of values, simulated at every point."""

    case: Case
    points: list[RigPoint]
    unknowns: list[Unknown]
    runner: Runner
    progress: Callable[[float, float], None] | None
    done: int = 0
    places: list[Array] = field(default_factory=list)
    runs: list[list[Record]] = field(default_factory=list)

    @property
    def schedule(self) -> list[int]:
        """Trials in each round: first spread over the bounds, then where the fit is good."""
        return [6 * len(self.unknowns)] + [1 + 2 * len(self.unknowns)] * _ROUNDS

    def case_at(self, point: RigPoint, place: Array, seed: int | None = None) -> Case:
        seeding = {} if seed is None else {"simulation.seed": seed}
        return point.case.with_values({**changes_at(self.case, self.unknowns, place), **seeding})

    def simulate(self, stage: str, cases: list[Case]) -> list[Record]:
        def report(done: float, _: float) -> None:
            if self.progress:
                self.progress(self.done + done, (sum(self.schedule) + 3) * len(self.points))

        runs = run_points(self.runner, f"Calibration, {stage}", cases, report)
        self.done += len(cases)
        return runs

    def search(self) -> Posterior:
        rng, size = np.random.default_rng(self.case.simulation.seed), len(self.unknowns)
        first, *later = self.schedule
        spread = qmc.LatinHypercube(size, scramble=False, optimization="random-cd", seed=rng).random(first)
        self._try((spread - spread.min()) / np.ptp(spread), rng)
        posterior = sample_posterior(self._observations(), size, rng)
        for count in later:
            self._try(posterior.next_trials(np.array(self.places), count, rng), rng)
            posterior = sample_posterior(self._observations(), size, rng)
        return posterior

    def cautions(self, posterior: Posterior) -> list[str]:
        """What went wrong in the runs that the answer rests on."""
        notes, every = [], [run for runs in self.runs for run in runs]
        if failed := [run for run in every if not run.ok]:
            notes.append(
                f"{len(failed)} of {len(every)} trial runs failed and were left out: {failed[0].reason}"
            )
        low, high = posterior.intervals().T
        close = [np.all((place >= low - 0.05) & (place <= high + 0.05)) for place in self.places]
        near = [run for runs, keep in zip(self.runs, close, strict=True) if keep for run in runs]
        if unsettled := sum(run.ok and not run.settled for run in near):
            notes.append(
                f"{unsettled} of the {len(near)} trial runs near the fit had not settled. That biases the values "
                "by more than their intervals show: raise simulation.settle_revolutions."
            )
        return notes

    def _try(self, places: Array, rng: np.random.Generator) -> None:
        # Every run has its own seed, so that the emulators see the model's noise and average it out.
        count = len(self.points)
        runs = self.simulate(
            f"trials {len(self.places) + 1} to {len(self.places) + len(places)} of {sum(self.schedule)}",
            [
                self.case_at(point, place, int(rng.integers(2**62)))
                for place in places
                for point in self.points
            ],
        )
        self.places += list(places)
        self.runs += [runs[start : start + count] for start in range(0, len(runs), count)]

    def _observations(self) -> list[Observation]:
        observations = []
        for index, point in enumerate(self.points):
            column = zip(self.places, (runs[index] for runs in self.runs), strict=True)
            good = [(place, run) for place, run in column if run.ok]
            if len(good) < len(self.places) / 2:
                failure = next(runs[index] for runs in self.runs if not runs[index].ok)
                raise ComputationError(
                    f"{point.source}: most trial runs failed. Narrow the bounds. {failure.reason}"
                )
            places = np.array([place for place, _ in good])
            if measured := point.cage_speed_rpm:
                speeds = [point.forward(run.responses["cage_speed_rpm"]) for _, run in good]
                emulator = Emulator.fit(places, _errors(speeds, measured))
                uncertainty = 100 * (point.uncertainty_rpm or 0.0) / measured
                observations.append(Observation(index, "speed", uncertainty, emulator))
            if point.power_W:
                powers = [run.responses["power_loss_W"] for _, run in good]
                emulator = Emulator.fit(places, _errors(powers, point.power_W))
                observations.append(Observation(index, "power", point.power_uncertainty_pct or 0.0, emulator))
            for part, celsius in point.temperatures_C.items():
                errors = np.array([model_temperatures_C(point, run)[part] - celsius for _, run in good])
                observations.append(
                    Observation(index, "temperature", _THERMOCOUPLE_K, Emulator.fit(places, errors))
                )
        return observations


def _errors(predicted: Sequence[float], measured: float) -> Array:
    """Log ratios in %: the plain error when that is small, and tamer far from the fit."""
    return np.array([100 * math.log(max(value / measured, 1e-3)) for value in predicted])
