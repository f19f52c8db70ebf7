"""Many runs through an executor."""

import threading
from concurrent.futures import ProcessPoolExecutor
from itertools import count, islice
from multiprocessing import get_context

import pytest

from bearinglab import ComputationError
from bearinglab.dynamics import SimulationError, Simulator, simulate
from bearinglab.dynamics.batch import Failure, simulate_all, simulate_each


def test_threads_and_spawned_processes_give_each_case_its_own_result(short):
    cases = [short.with_values({"simulation.seed": seed}) for seed in range(5)]
    cases.insert(
        2, short.with_values({"simulation.max_steps_per_revolution": 10, "simulation.revolutions": 500})
    )
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        results = [
            simulate_all(cases, workers=1),
            simulate_all(cases, workers=4),
            simulate_all(cases, executor=pool),
        ]
        with pytest.raises(ComputationError, match="same version"):
            list(simulate_each(enumerate(cases), Simulator(simulate, "another"), executor=pool))
    assert results[0] == results[1] == results[2]
    failure = results[0].pop(2)
    assert isinstance(failure, Failure) and failure.status == "stalled"
    assert results[0] == [simulate(case) for case in cases[:2] + cases[3:]]


def test_an_endless_supply_of_cases_is_drawn_only_as_needed(short, model):
    model(lambda case: {})
    numbers = count()
    runs = simulate_each(((number, short) for number in numbers), model.simulator, workers=2)
    assert len(list(islice(runs, 50))) == 50
    assert next(numbers) <= 54


def test_cancelling_stops_the_kernels(short):
    endless, cancel = short.with_values({"simulation.revolutions": 1e6}), threading.Event()
    with pytest.raises(SimulationError, match="cancelled"):
        simulate_all([endless, short, endless], workers=2, cancel=cancel, progress=lambda *_: cancel.set())
    for thread in threading.enumerate():
        if thread.name.startswith("bearinglab"):
            thread.join(60)
            assert not thread.is_alive()


def test_a_fault_of_the_machine_is_not_blamed_on_the_case(short, model):
    def exhausted(case):
        raise MemoryError

    model(exhausted)
    with pytest.raises(ComputationError, match="A run was lost: MemoryError"):
        model.runner().records("", [short])
