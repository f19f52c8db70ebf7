"""The network against closed forms, with losses that the test sets itself."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bearinglab.thermal.balance import HeatBalance
from bearinglab.thermal.difference import ring_difference
from bearinglab.thermal.network import Network, Sinks
from bearinglab.thermal.parts import Heating, film_coefficient, heat_capacities
from bearinglab.thermal.warm_up import warm_up

LOSSES = np.array([60.0, 120.0, 50.0, 20.0, 50.0])
CONDUCTANCE = st.floats(0.01, 1000)


def constant(contacts=(3.0, 4.0)):
    return lambda oil, radial: Heating(LOSSES, contacts)


@given(
    st.lists(CONDUCTANCE, min_size=9, max_size=9),
    st.floats(0, 1),
    st.lists(st.floats(-50, 200), min_size=3, max_size=3),
)
def test_the_heat_closes_and_nothing_is_colder_than_the_coldest_sink(values, share, sinks):
    network = Network(
        tuple(values[:4]), tuple(values[4:6]), Sinks(*values[6:]), Sinks(*sinks), share * values[6]
    )
    found = network.steady(LOSSES)
    assert sum(network.heat_out(found)) == pytest.approx(LOSSES.sum(), rel=1e-6)
    assert min(found) > min(sinks)


def test_without_a_flow_the_seats_take_all_the_heat(nu310):
    case = nu310(thermal__shaft_W_K=0, thermal__housing_W_K=6, thermal__ambient_C=30)
    assert HeatBalance(case, constant()).steady.outer_ring == pytest.approx(30 + 300 / 6)


def test_the_default_seats_shed_the_heat_of_iso_15312_at_50_K(nu310):
    for bore, outside, width, density in ((50, 110, 27, 0.016), (200, 420, 80, 0.016 * 3.1165**-0.34)):
        sizes = {"bearing__bore_mm": bore, "bearing__outer_diameter_mm": outside, "bearing__width_mm": width}
        thermal = nu310(**sizes, bearing__static_capacity_N=None).thermal
        area = math.pi * width * (bore + outside)
        assert 50 * (thermal.shaft_W_K + thermal.housing_W_K) == pytest.approx(density * area, rel=1e-4)


@pytest.mark.parametrize("share", [0, 0.6])
def test_between_insulated_seats_the_oil_warms_by_the_loss_over_its_flow(nu310, share):
    insulated = {"thermal__shaft_W_K": 0, "thermal__housing_W_K": 0, "thermal__inner_ring_oil_share": share}
    case = nu310(**insulated, lubricant__flow_l_min=0.5, thermal__oil_inlet_C=40)
    rise = HeatBalance(case, constant()).steady.oil - 40
    assert rise == pytest.approx(300 / (865 * 2000 * 0.5 / 60_000))
    assert rise == pytest.approx(300 / (27 * 0.5), rel=0.07)  # SKF's figure


def test_a_large_flow_holds_the_oil_at_its_inlet_and_each_body_above_it_by_its_own_loss(nu310):
    case = nu310(
        thermal__shaft_W_K=0, thermal__housing_W_K=0, lubricant__flow_l_min=1e4, thermal__oil_inlet_C=40
    )
    found, bearing = HeatBalance(case, constant((0.0, 0.0))).steady, case.bearing
    pitch, roller = bearing.pitch_diameter_mm / 1e3, bearing.roller_diameter_mm / 1e3
    cage_speed = 6000 * math.pi / 30 * (1 - roller / pitch) / 2 * pitch / 2
    film = 0.332 * 0.13 * (46e-6 * 865 * 2000 / 0.13) ** (1 / 3) * math.sqrt(cage_speed / (46e-6 * pitch))
    assert found.oil == pytest.approx(40, abs=0.01)
    assert found.inner_ring - 40 == pytest.approx(60 / (film * math.pi * (pitch - roller) * 0.027), rel=1e-3)
    assert found.outer_ring - 40 == pytest.approx(50 / (film * math.pi * (pitch + roller) * 0.027), rel=1e-3)
    assert film_coefficient(case.lubricant, 0.0, pitch) > 0


def test_a_held_ring_has_the_temperature_of_its_seat(nu310):
    held = HeatBalance(nu310(thermal__housing_C=55, thermal__housing_W_K=1e9), constant()).steady
    assert held.outer_ring == pytest.approx(55, abs=1e-5)
    through_the_fit = HeatBalance(nu310(thermal__housing_C=55, thermal__shaft_W_K=0), constant()).steady
    assert through_the_fit.outer_ring == pytest.approx(55 + 300 / (5000 * math.pi * 0.110 * 0.027))


def test_oil_through_the_inner_ring_cools_it(nu310):
    differences = []
    for share in (0, 0.1, 1):
        found = HeatBalance(
            nu310(lubricant__flow_l_min=0.3, thermal__inner_ring_oil_share=share), constant()
        ).steady
        differences.append(found.inner_ring - found.outer_ring)
    assert differences[0] > differences[1] > differences[2]


def test_a_bearing_of_one_temperature_warms_up_exponentially(nu310):
    """Contacts and oil that conduct very well make one body of it."""
    case = nu310(thermal__shaft_W_K=0, thermal__housing_W_K=0.5, lubricant__conductivity_W_mK=1)
    balance = HeatBalance(case, lambda oil, radial: Heating(LOSSES / 10, (1e5, 1e5)))
    capacity = heat_capacities(case, balance.service.mounting).sum()
    # Steel from the shaft's axis to the housing's outside over two widths, less one width of bearing and the cavity.
    solid = math.pi / 4 * 0.027 * (2 * 0.143**2 - (0.110**2 - 0.05**2))
    assert 0.85 < capacity / (3.6e6 * solid) < 1
    start = warm_up(balance, 0.05)
    expected = 20 + 30 / 0.5 * -np.expm1(-0.5 * start.times_s / capacity)
    assert start.temperatures_C[2] == pytest.approx(expected, abs=0.15)


def test_the_range_of_the_difference_lies_about_the_networks_own(nu310):
    network, _ = HeatBalance(nu310(), constant()).state(70, 0.0)
    found, (low, high) = network.steady(LOSSES, 70), ring_difference(network, LOSSES, 70)
    assert found.oil == pytest.approx(70)
    assert (low + high) / 2 == pytest.approx(found.inner_ring - found.outer_ring, abs=1e-3)
    assert 2 <= high - low < np.ptp(ring_difference(network, 10 * LOSSES, 70))
