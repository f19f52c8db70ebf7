"""Typing what a result assumed changes nothing, and neither does changing a key that it calls unused.

`geometry` and `cage-speed` list such keys. The other commands have defaults, which their results or pages state.
"""

import pytest

from bearinglab.commands import evaluate_chain, fit_table, make_run_sheet, measure_recording, optimize_table
from bearinglab.doe import Factor
from bearinglab.files import read_toml
from bearinglab.files.chains import load_chain
from bearinglab.files.toml import write_toml
from bearinglab.optimize.geometry import geometry_problem, optimize_geometry
from bearinglab.schema import with_keys

SIZE = {"bore_mm": 35, "outer_diameter_mm": 72, "width_mm": 17}
QUICK = {"search": {"polish": False, "population": 40, "generations": 6}}
DESIGNS = {
    "rollers": {"envelope": SIZE},
    "balls": {"envelope": SIZE | {"type": "deep_groove_ball"}, "lubricant": {"name": "ISO VG 68"}},
    "robust": {"envelope": {"designation": "NU207"}, "tolerances": {}},
    "own oil": {"envelope": {"designation": "6214"}, "lubricant": {"viscosity_40C_cSt": 46}},
}
TRIALS = ("speed_rpm", "oil_l_min", "cage")


def designed(file, keys):
    fields = optimize_geometry(geometry_problem(with_keys(file | QUICK, keys))).as_dict()
    listed = fields.pop("assumed"), fields.pop("unused")
    del fields["search"]  # repeats the inputs
    return fields, *listed


@pytest.mark.parametrize("name", DESIGNS)
def test_typing_the_assumptions_of_a_geometry_changes_nothing(name):
    before, assumed, _ = designed(DESIGNS[name], {})
    typed = {key: value for key, value in assumed.items() if value is not None}
    assert len(typed) > 10
    assert designed(DESIGNS[name], typed)[0] == before
    # The oil's keys follow from one another, so one alone may act otherwise than all together.
    for key in (key for key in typed if key.startswith("lubricant.")):
        assert designed(DESIGNS[name], {key: typed[key]})[0] == before, key


@pytest.mark.parametrize("name", DESIGNS)
def test_the_unused_keys_of_a_geometry_change_nothing(name):
    idle = {"limits.pocket_clearance_mm": 1.5, "search.choose": "film", "lubricant.flow_l_min": 3}
    after, _, unused = designed(DESIGNS[name], idle)
    assert set(unused) == set(idle)
    assert after == designed(DESIGNS[name], {})[0]


@pytest.mark.parametrize("bare", [False, True])
def test_the_unused_keys_of_a_vibration_record_change_nothing(examples, tmp_path, bare):
    rig = read_toml(examples / "synthetic-rig.toml")
    sizes = ("rollers", "roller_diameter_mm", "pitch_diameter_mm")
    if bare:
        rig["bearing"] = {key: rig["bearing"][key] for key in sizes}
    write_toml(tmp_path / "rig.toml", rig)

    def measured(*overrides):
        result = measure_recording(
            examples / "synthetic-vibration.csv", vibration=tmp_path / "rig.toml", overrides=overrides
        ).as_dict()
        return result.pop("unused"), result

    unused, before = measured()
    numbers = {
        f"{table}.{key}": value
        for table in rig
        if isinstance(rig[table], dict)
        for key, value in rig[table].items()
        if f"{table}.{key}" in unused and isinstance(value, int | float)
    }
    assert numbers
    assert measured(*(f"{key}={1.01 * value}" for key, value in numbers.items()))[1] == before
    assert measured("operation.outer_speed_rpm=0")[1] == before


@pytest.mark.parametrize(
    ("kind", "defaults"),
    [
        ("rotatable", {"centre_runs": 6, "alpha": 8**0.25}),
        ("face-centred", {"centre_runs": 6}),
        ("factorial", {"centre_runs": 4, "runs": 8}),
        ("box-behnken", {"centre_runs": 3}),
        ("latin-hypercube", {"runs": 20}),
    ],
)
def test_typing_the_defaults_of_a_design_gives_the_same_runs(kind, defaults):
    factors = [Factor("a", 1, 2), Factor("b", 10, 30), Factor("c", -1, 4)]
    assert make_run_sheet(factors, kind, **defaults).table().equals(make_run_sheet(factors, kind).table())


@pytest.mark.parametrize("name", ["synthetic-cage-trials.csv", "chen2022-runs.csv"])
def test_typing_the_coding_and_model_of_a_fit_changes_nothing(examples, name):
    clearances = [f"{place}_clearance_mm" for place in ("radial", "guide", "pocket")]
    columns = (TRIALS, ["slip_pct"]) if "trials" in name else (clearances, ["power_loss_W"])
    before = fit_table(examples / name, *columns)
    typed = {
        "levels": {f.name: (f.low, f.high) for f in before.factors if not f.levels},
        "categorical": [f.name for f in before.factors if f.levels],
    }
    assert fit_table(examples / name, *columns, model="quadratic", **typed).as_dict() == before.as_dict()


@pytest.mark.parametrize("region", ["box", "ball"])
@pytest.mark.parametrize("choose", [None, "weights"])
def test_typing_the_bounds_and_rule_of_a_front_changes_nothing(examples, region, choose):
    goals = ["temperature_C", "slip_pct"]
    surfaces = fit_table(examples / "synthetic-cage-trials.csv", TRIALS, goals).surfaces
    search = {"minimize": goals, "region": region, "population": 12, "generations": 3}
    before = optimize_table(surfaces, choose=choose, **search).as_dict()
    bounds = {name: before["bounds"][name] for name in TRIALS[:2]}
    weights = dict.fromkeys(goals, 1) if choose else None
    assert (
        optimize_table(surfaces, choose=before["rule"], bounds=bounds, weights=weights, **search).as_dict()
        == before
    )


@pytest.mark.parametrize(
    "task", [{"solve": "spacer"}, *({"allocate": rule} for rule in ("equal", "grade", "cost"))]
)
def test_typing_the_defaults_of_a_chain_changes_nothing(examples, task):
    path, common = examples / "axial-chain.csv", {"limits": (0.1, 0.6), "samples": 200} | task
    before = evaluate_chain(path, **common)
    typed = {key: before.design[key] for key in ("method", "step_mm")}
    if "allocate" in task:
        typed["adjust"] = next(link.name for link in before.table.links if not link.fixed)
    table = load_chain(path, unit="mm", tolerance_unit="mm", cpk=1)
    assert evaluate_chain(table, limits_unit="mm", **common, **typed).as_dict() == before.as_dict()
