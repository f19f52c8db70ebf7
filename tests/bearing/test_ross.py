"""`rate --ross`. The last tests need ross-rotordynamics 3, and so Python 3.12."""

import math
import tomllib

import pytest

from bearinglab.bearing import Case, rate
from bearinglab.files.toml import write_toml

NU208 = {"bearing": {"name": 'Rulo "A".1 ş', "bore_mm": 40, "outer_diameter_mm": 80, "width_mm": 18}}
RUNNING = NU208 | {"operation": {"inner_speed_rpm": 9000, "radial_load_N": 4000}}


@pytest.fixture
def export(cli, tmp_path):
    def element(tables):
        write_toml(tmp_path / "case.toml", tables)
        outcome = cli("rate", tmp_path / "case.toml", "--ross", tmp_path / "element.toml")
        assert outcome.code == 0, outcome.err
        (table,) = tomllib.loads((tmp_path / "element.toml").read_text("utf-8")).values()
        return table

    return element


def test_the_curve_starts_at_the_stiffness_at_rest_and_is_in_si(export):
    element, rating = export(RUNNING), rate(Case.from_dict(RUNNING))
    assert element["speed"][::15] == pytest.approx([0, 1.5 * 300 * math.pi])
    assert "frequency" not in element  # which is the whirl's
    assert element["kyy"][0] == pytest.approx(1e6 * rating.radial_stiffness_N_per_um)
    assert element["kxx"][0] == pytest.approx(1e6 * rating.cross_stiffness_N_per_um)
    assert element["kyy"][-1] != pytest.approx(element["kyy"][0], rel=1e-3)


def test_a_duty_cycle_gives_its_heaviest_load_and_its_highest_speed(export):
    points = [
        {"inner_speed_rpm": 9000, "radial_load_N": 500},
        {"inner_speed_rpm": 100, "radial_load_N": 4000},
    ]
    assert export(NU208 | {"study": {"operating_points": points}}) == export(RUNNING)


def test_the_case_file_is_not_overwritten(cli, tmp_path):
    write_toml(path := tmp_path / "case.toml", RUNNING)
    assert "would be lost" in cli("rate", path, "--ross", path).err
    assert tomllib.loads(path.read_text("utf-8")) == RUNNING


def test_ross_loads_it_and_a_rigid_rotor_bounces_at_root_k_over_m(export, tmp_path):
    ross = pytest.importorskip("ross", minversion="3")
    table = export(RUNNING)
    ends = [ross.BearingElement.load(tmp_path / "element.toml") for _ in range(2)]
    ends[1].n, ends[1].tag = 2, "far end"
    speed, across, along = (table[key][10] for key in ("speed", "kxx", "kyy"))
    assert ends[0].K(speed).diagonal()[:2] == pytest.approx([across, along], rel=1e-4)
    rigid = ross.Material("rigid", rho=7800, E=2e16, Poisson=0.3)
    rotor = ross.Rotor([ross.ShaftElement(0.2, 0, 0.2, material=rigid) for _ in range(2)], [], ends)
    found = rotor.run_modal(speed, sparse=False).wn
    for stiffness in (across, along):
        assert min(abs(found / math.sqrt(2 * stiffness / rotor.m) - 1)) < 0.002


def test_in_ross_the_stiffness_follows_the_rotors_speed_and_not_the_whirl(export, examples, tmp_path):
    ross = pytest.importorskip("ross", minversion="3")
    table = export(tomllib.loads((examples / "aero-118.toml").read_text("utf-8")))
    element = ross.BearingElement.load(tmp_path / "element.toml")
    assert element.K(frequency=100.0, speed=table["speed"][10])[1, 1] == pytest.approx(table["kyy"][10])
    assert table["kyy"][10] != pytest.approx(table["kyy"][0], rel=0.01)
