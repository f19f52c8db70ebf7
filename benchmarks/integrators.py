"""The compiled time loop against other ways to integrate the same equations, at equal tolerances.

Run: python benchmarks/integrators.py     (needs the extra `bench`)
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from CyRK import nb_diffeq_addr, nbsolve2_ivp, nbsolve_ivp
from scipy.integrate import solve_ivp

from bearinglab.dynamics.initial_state import initial_state
from bearinglab.dynamics.integrator import Integrator, output_count
from bearinglab.dynamics.kernel.arrays import Array
from bearinglab.dynamics.kernel.equations import derivatives
from bearinglab.dynamics.model import build_model
from bearinglab.files import load_case

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT / "tests"))
from numpy_model import NumpyModel  # noqa: E402

REVOLUTIONS, ROUNDS = 20, 15
# The others insist on a relative tolerance. This one is too small to count.
RELATIVE = 3e-14

# The NumPy model is the full one.
case = load_case(ROOT / "examples" / "chen2022.toml", ["simulation.full_model=true"])
model = build_model(case)
record, slices, parts, duty = model.constants
states, outputs, limits = model.states, output_count(model), model.error_limits(1)
span, out = (0.0, REVOLUTIONS * model.period), np.zeros(output_count(model))


def ours(start: Array) -> int:
    integrator = Integrator(model, start)
    integrator.advance(span[1])
    return integrator.steps


def scipy_with(rates: Callable[[float, Array], Array]) -> Callable[[Array], int]:
    return lambda start: len(solve_ivp(rates, span, start, "RK45", rtol=RELATIVE, atol=limits).t) - 1


def compiled_forces(t: float, y: Array) -> Array:
    dy = np.empty(states)
    derivatives(t, y, record, slices, parts, duty, dy, out)
    return dy


@numba.njit
def forces_for_numba(t: float, y: Array, out: Array) -> Array:
    dy = np.empty(states)
    derivatives(t, y, record, slices, parts, duty, dy, out)
    return dy


def cyrk_numba(start: Array) -> int:
    relative = np.full(states, RELATIVE)
    solution = nbsolve_ivp(
        forces_for_numba, span, start, (out,), rtols=relative, atols=limits, warnings=False
    )
    return len(solution.t) - 1


@nb_diffeq_addr
def forces_for_cpp(dy: Any, t: float, y: Any, scratch: Any) -> None:
    state, rates = numba.carray(y, states), numba.carray(dy, states)
    derivatives(t, state, record, slices, parts, duty, rates, numba.carray(scratch, outputs))


def cyrk_cpp(start: Array) -> int:
    relative = np.full(states, RELATIVE)
    solution = nbsolve2_ivp(forces_for_cpp, span, start, "RK45", args=out, rtols=relative, atols=limits)
    steps = solution.steps_taken
    assert solution.success
    solution.free()
    return int(steps)


def main() -> None:
    numpy = "solve_ivp, NumPy forces"
    contenders = {
        "bearinglab": ours,
        "CyRK (C++), our forces": cyrk_cpp,
        "CyRK (numba), our forces": cyrk_numba,
        "solve_ivp, our forces": scipy_with(compiled_forces),
        numpy: scipy_with(NumpyModel(case).rates),
    }
    integrator = Integrator(model, initial_state(model, 0))
    integrator.advance(60 * model.period)
    for name in list(contenders)[:-1]:
        contenders[name](integrator.work.y.copy())

    # The motion is irregular, so each round starts from another state, and takes the contenders in turn.
    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    steps: dict[str, list[int]] = {name: [] for name in contenders}
    for round_number in range(ROUNDS):
        integrator.advance(integrator.time + span[1])
        for name, integrate in contenders.items():
            if name != numpy or round_number < 2:
                began = time.process_time()
                steps[name].append(integrate(integrator.work.y.copy()))
                seconds[name].append(time.process_time() - began)

    print(f"{'':<26}{'steps/rev':>10}{'ms/rev':>10}{'over ours':>11}")
    for name in contenders:
        cost = np.median(seconds[name])
        print(
            f"{name:<26}{np.mean(steps[name]) / REVOLUTIONS:>10.0f}{1e3 * cost / REVOLUTIONS:>10.2f}"
            f"{cost / np.median(seconds['bearinglab']):>11.2f}"
        )


if __name__ == "__main__":
    # SciPy's guess of a first step overflows, and is rejected.
    with np.errstate(over="ignore"):
        main()
