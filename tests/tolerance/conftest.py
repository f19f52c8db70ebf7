from dataclasses import replace

import numpy as np
import pytest
from bowl import QUICK, SHORT, bowl

from bearinglab.dynamics import RESPONSES, SimulationError, Simulator, simulate
from bearinglab.study import Runner, find_tolerances, run_study
from bearinglab.tolerance import TolerancePlan


class Lab:
    """`study(truth, ...)` runs a study on a synthetic model, and `use` changes that model."""

    def __init__(self, case):
        self.case, self.template = case, simulate(case.with_values(SHORT), history=True)
        self.simulator = Simulator(self.model, "1")

    def model(self, case, history):
        values = self.truth(case)
        if values is None:
            raise SimulationError("It diverged.", status="diverged")
        random = np.random.default_rng(case.simulation.seed)
        values = {name: value * (1 + self.noise * random.normal()) for name, value in values.items()}
        return replace(
            self.template,
            responses=dict.fromkeys(RESPONSES, 1.0) | values,
            settled=True,
            warnings=(),
            history=self.template.history if history else None,
        )

    def use(self, truth, noise=0.0):
        self.truth, self.noise = truth, noise

    def runner(self, **keywords):
        return Runner(simulator=self.simulator, **keywords)

    def study(self, truth, noise=0.0, **changes):
        self.use(truth, noise)
        keys = QUICK | {"study.minimize": list(truth(self.case))}
        keys |= {name.replace("__", "."): value for name, value in changes.items()}
        return run_study(self.case.with_values(keys), self.runner())


@pytest.fixture(scope="module")
def lab(chen):
    return Lab(chen)


@pytest.fixture(scope="module")
def exact(lab):
    return lab.study(bowl, study__life_loss_pct=100)


@pytest.fixture(scope="module")
def tolerances(lab):
    def find(study, truth=bowl, noise=0.0, progress=None, **tables):
        lab.use(truth, noise)
        tables["check"] = {"samples": 5000} | tables.get("check", {})
        # Without scatter, unless a test asks for the thermal network's.
        tables.setdefault("mounting", {"temperature_difference_C": 5})
        return find_tolerances(
            study, TolerancePlan.from_dict(tables), lab.runner(workers=1, progress=progress)
        )

    return find
