"""A synthetic model with a known answer stands in for the dynamics, so that the workflow's logic can be judged."""

import subprocess
import sys
import time

import numpy as np
import pytest
import xarray as xr

from bearinglab.dynamics import RESPONSES, Run, SimulationError, Simulator
from bearinglab.study import Runner, run_study, run_sweep


class SyntheticModel:
    """`truth(case)` gives responses, or None for a run that diverges. Each seed scatters them by `noise`."""

    def __init__(self, truth, noise=0.0, settled=True, orbit_type="forward whirl"):
        self.truth, self.noise, self.settled, self.orbit_type = truth, noise, settled, orbit_type
        self.cases = []

    def __call__(self, case, *, history=False, cancel=None):
        self.cases.append(case)
        values = self.truth(case)
        if values is None:
            raise SimulationError("It diverged. Lower simulation.tolerance.", status="diverged")
        # As in the real model, whose motion is chaotic, two designs on one seed do not share their noise.
        design = np.array(list(case.clearance.model_dump(exclude={"state"}).values()), dtype=float).view(
            np.uint64
        )
        random = np.random.default_rng([case.simulation.seed, *design.tolist()])
        values = {name: value * (1 + self.noise * random.normal()) for name, value in values.items()}
        angle = np.linspace(0, 6, 20)
        orbit = {"cage_x_mm": ("time_s", 0.01 * np.cos(angle)), "cage_y_mm": ("time_s", 0.01 * np.sin(angle))}
        return Run(
            responses=dict.fromkeys(RESPONSES, 1.0) | {"cage_fatigue_safety": 10.0} | values,
            power_by_source_W={},
            orbit_type=self.orbit_type(case) if callable(self.orbit_type) else self.orbit_type,
            steps=1,
            rejected_steps=0,
            settled=self.settled,
            warnings=(),
            history=xr.Dataset(orbit, {"time_s": angle}) if history else None,
        )


class StandIn:
    """model(truth, noise) sets the synthetic model that this object's runners, and the test's commands, use."""

    def __init__(self, cli):
        self.cli = cli

    def __call__(self, *arguments, **keywords):
        synthetic = SyntheticModel(*arguments, **keywords)
        self.simulator = self.cli.simulator = Simulator(synthetic, "1")
        return synthetic

    def runner(self, *arguments, **keywords):
        return Runner(*arguments, simulator=self.simulator, **keywords)

    def study(self, case):
        return run_study(case, self.runner())

    def sweep(self, case, grid, **keywords):
        return run_sweep(case, grid, self.runner(), **keywords)


@pytest.fixture
def model(cli):
    return StandIn(cli)


SHORT = {"simulation.revolutions": 1, "simulation.settle_revolutions": 0.5, "simulation.slices": 1}


@pytest.fixture(scope="session")
def short(chen):
    """Chen's bearing, for runs of a few milliseconds."""
    return chen.with_values(SHORT)


@pytest.fixture(scope="session")
def short_flags():
    return [f"--set={key}={value}" for key, value in SHORT.items()]


@pytest.fixture
def start():
    """Start `python -m ...` in a process of its own, which ends with the test at the latest."""
    processes = []

    def launch(*arguments, **keywords):
        keywords = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL} | keywords
        processes.append(subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **keywords))
        return processes[-1]

    yield launch
    for process in processes:
        process.kill()
        process.communicate()


@pytest.fixture(scope="session")
def wait_until():
    def wait(condition):
        deadline = time.monotonic() + 300
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)

    return wait
