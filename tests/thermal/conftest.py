import pytest

from bearinglab import Case
from bearinglab.schema import with_keys

# An NU310's sizes, which no example has.
NU310 = {
    "bearing": {"bore_mm": 50, "outer_diameter_mm": 110, "width_mm": 27, "static_capacity_N": 112_000},
    "lubricant": {"name": "ISO VG 46"},
    "operation": {"inner_speed_rpm": 6000, "radial_load_N": 6000},
    "thermal": {"balance": True},
}


@pytest.fixture(scope="session")
def nu310():
    """From keys, with two underscores for the dot, to a balanced case."""

    def case(**changes):
        return Case.from_dict(
            with_keys(NU310, {key.replace("__", "."): value for key, value in changes.items()})
        )

    return case
