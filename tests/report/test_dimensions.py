"""The labelled drawing names every size of a case, legibly, whatever the kind of bearing."""

from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from bearinglab import Case
from bearinglab.report.dimensions.figure import dimensions_figure

NEEDLE = {
    "bore_mm": 200,
    "outer_diameter_mm": 250,
    "width_mm": 50,
    "roller_diameter_mm": 7.125,
    "roller_length_mm": 36,
}
SLEWING = {"bore_mm": 1180.5, "outer_diameter_mm": 1540.25, "width_mm": 106, "name": "A $long$ name, " * 20}
SMALL = {"bore_mm": 5, "outer_diameter_mm": 16, "width_mm": 5, "outer_lobes": 3, "outer_lobe_um": 4}


def texts_of(case):
    return [text for text in dimensions_figure(case).axes[0].texts if text.get_text()]


@pytest.mark.parametrize("guidance", ["outer", "inner", "roller"])
@pytest.mark.parametrize(
    "bearing",
    [
        NEEDLE | {"flanges": "outer", "profile": "logarithmic"},
        SLEWING | {"flanges": "inner", "profile": "crowned"},
        SMALL | {"flanges": "none"},
    ],
)
def test_every_size_is_labelled_once_and_no_label_covers_another(bearing, guidance):
    case = Case.from_dict({"bearing": bearing, "cage": {"guidance": guidance}})
    texts = texts_of(case)
    labels = [text.get_text().split(" = ") for text in texts if " = " in text.get_text()]
    shown = dict(labels)
    sizes = {
        key: value
        for key, value in case.inputs().items()
        if key.endswith(("_mm", "_um", "_deg"))
        and not key.startswith("operation.")
        and not key.endswith("_g_mm")
    }
    assert len(sizes) > 18
    assert len(shown) == len(labels)
    assert {key: float(shown[key].rstrip(" *")) for key in sizes} == pytest.approx(sizes, rel=1e-3)
    assert {key for key in shown if shown[key].endswith("*")} == set(shown) & set(case.assumed())

    figure = texts[0].figure
    renderer = FigureCanvasAgg(figure).get_renderer()
    boxes = [(text.get_text(), text.get_window_extent(renderer).padded(-1)) for text in texts]
    assert [words for words, box in boxes if figure.bbox.count_contains(box.corners()) < 4] == []
    assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []


@pytest.mark.parametrize(
    ("guidance", "land", "surface", "ring"),
    [("outer", 49, "outside diameter", "49.15"), ("inner", 38, "bore", "37.85")],
)
def test_the_land_diameter_is_the_cages_and_the_rings_is_beside_it(chen, guidance, land, surface, ring):
    case = chen.with_values({"cage.guidance": guidance, "cage.land_diameter_mm": land})
    words = [text.get_text() for text in texts_of(case)]
    place = words.index(f"cage.land_diameter_mm = {land}")
    assert words[place + 1].startswith(f"the CAGE's {surface}")
    assert words[place + 2] == f"The ring's land is {ring}"
