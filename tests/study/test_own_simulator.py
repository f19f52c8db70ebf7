"""A user's own solver under a study and a sweep, through the public API alone."""

import pytest

from bearinglab import InputError, Runner, Simulator, open_study, run_study, save_study
from bearinglab.dynamics import SimulationError
from bearinglab.report.study.page import write_study_report
from bearinglab.study import sweep_case

POCKET, GUIDE = "clearance.pocket_mm", "clearance.guide_mm"


def wear(case):
    clearance = case.clearance
    return {"wear_um": 10 + 900 * (clearance.pocket_mm - 0.24) ** 2 + 700 * (clearance.guide_mm - 0.18) ** 2}


TOY = Simulator(wear, "1", ["wear_um"])


@pytest.fixture(scope="module")
def case(chen):
    factors = {POCKET: [0.2, 0.35], GUIDE: [0.1, 0.2]}
    return chen.with_values({"study.minimize": ["wear_um"], "study.factors": factors, "study.replicates": 1})


def test_a_study_is_cancelled_and_resumes_to_the_same_answer(case, tmp_path):
    def cancel_part_way(stage, done, total):
        if stage == "Confirmation" and done == 5:
            runner.cancel()

    with (
        Runner(tmp_path, simulator=TOY, progress=cancel_part_way) as runner,
        pytest.raises(SimulationError, match="cancelled"),
    ):
        run_study(case, runner)
    with Runner(tmp_path, simulator=TOY) as again:
        study = run_study(case, again)
    assert runner.counts.total == again.counts.reused < again.counts.total
    assert study.as_dict() == run_study(case, Runner(simulator=TOY)).as_dict()
    assert study.optimum.factors == pytest.approx({POCKET: 0.24, GUIDE: 0.18}, rel=0.01)

    save_study(study, tmp_path)
    stored = open_study(tmp_path)
    assert stored.model_version == "1" and not stored.inputs.unused
    write_study_report(stored, tmp_path / "report.html")
    assert "with the simulator wear 1" in (tmp_path / "report.html").read_text(encoding="utf-8")
    with pytest.raises(InputError, match="wear_um"):
        stored.simulate([{POCKET: 0.3}])


def test_a_new_version_reuses_no_run(chen, tmp_path):
    reused = []
    for version in ("1", "1", "2"):
        with Runner(tmp_path, simulator=Simulator(wear, version, ["wear_um"])) as runner:
            sweep = sweep_case(chen, {POCKET: [0.24, 0.34], GUIDE: [0.18]}, runner)
        reused.append(runner.counts.reused)
    assert reused == [0, 2, 0]
    assert sweep.as_dict()["responses"]["wear_um"] == [[10], [pytest.approx(19)]]


@pytest.mark.parametrize(
    ("function", "words"),
    [(lambda case: {"wear_mm": 1}, "returned no wear_um"), (lambda case: 1.0, "returned float")],
)
def test_a_wrong_answer_is_explained(chen, function, words):
    with pytest.raises(InputError, match=words):
        Runner(simulator=Simulator(function, "1", ["wear_um"])).records("", [chen])


def test_a_nan_is_a_failed_run(chen):
    [record] = Runner(simulator=Simulator(lambda case: {"x": float("nan")}, "1", ["x"])).records("", [chen])
    assert (record.status, record.responses) == ("diverged", {})


def test_a_response_that_the_solver_lacks_is_refused_before_any_run(chen):
    with pytest.raises(InputError, match=r"study\.minimize: no response is called 'impact_force_N'.*wear_um"):
        run_study(chen, Runner(simulator=TOY))
