"""Each kind of report in a real browser: self-contained, without errors, and fit for a laptop and for paper."""

import os

import browser
import pages
import pytest
import tour

pytestmark = pytest.mark.skipif(os.name != "posix" or not browser.EXECUTABLE, reason="needs Chromium")

REPORTS = [
    "simulate",
    "points",
    "study",
    "tolerance",
    "rate",
    "rate-ball",
    "geometry",
    "geometry-ball",
    "fit",
    "optimize",
    "chain",
    "validate",
    "calibrate",
]
LAPTOP_PX = 1280
# A4 less two margins of 10 mm, at 96 pixels to the inch.
PAPER_PX = 718


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with browser.launched(tmp_path_factory.mktemp("profile")) as opened:
        yield opened


def faults(tab, page):
    tab.open(page)
    tab.value("[...document.querySelectorAll('details')].map(part => part.open = true)")
    requests = {event["request"]["url"] for event in tab.seen("Network.requestWillBeSent")}
    found = {
        "requests": [url for url in requests - {page.as_uri()} if not url.startswith("data:")],
        "console": tab.seen("Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown"),
        "images broken or without alt": tab.value(
            "[...document.images].filter(i => !i.naturalWidth || !i.alt).length"
        ),
        "too wide for a laptop": tab.overflow(LAPTOP_PX, "screen"),
        "must be scrolled sideways": tab.value(
            "[...document.querySelectorAll('div')].filter(e => e.scrollWidth > e.clientWidth + 1).length"
        ),
        "too wide for paper": tab.overflow(PAPER_PX, "print"),
    }
    return {kind: detail for kind, detail in found.items() if detail}


@pytest.mark.parametrize("kind", REPORTS)
def test_report(tab, tmp_path_factory, kind):
    page = max((tour.take(tmp_path_factory).folder / kind).glob("*.html"))  # a report sorts after a drawing
    assert faults(tab, page) == {}
    assert tab.pdf().startswith(b"%PDF")
    text = tab.value("document.body.innerText")
    assert len(text) > 300
    assert not {"nan", "NaN", "inf", "None"} & set(text.split())
    if not kind.startswith("geometry"):
        assert [name for name in tour.NAMES if name not in text] == []


def test_a_slider_of_a_real_study_shows_what_predict_gives(tab, tmp_path_factory, cli):
    folder = tour.take(tmp_path_factory).folder / "study"
    tab.open(folder / "report.html")
    tab.overflow(LAPTOP_PX, "screen")
    seen = set()
    tab.click(".buttons button")
    for share in (0.15, 0.3):
        tab.drag(pages.slider("clearance.guide_mm"), (0.5, 0.5), (share, 0.5))
        seen.add(pages.design(tab)["clearance.guide_mm"])
        pages.assert_shows_what_predict_gives(tab, cli, folder / "surfaces.json")
    assert len(seen) == 2


def test_no_report_is_left_out(tmp_path_factory):
    assert {page.parent.name for page in tour.take(tmp_path_factory).folder.rglob("*.html")} == set(REPORTS)


def test_a_bad_page_is_caught(tab, tmp_path):
    page = tmp_path / "bad.html"
    page.write_text(
        '<!doctype html><img src="gone.png"><div><p style="width: 2000px">x<script>oops()</script>'
    )
    assert len(faults(tab, page)) == 6
