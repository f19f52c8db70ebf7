"""The top of a record of `rate --select`: python docs/images/selection.py"""

import tempfile
from pathlib import Path

from pictures import EXAMPLES, save, screenshot

from bearinglab import load_case
from bearinglab.bearing import select_fits
from bearinglab.report.rating.page import rating_page

found = select_fits(load_case(EXAMPLES / "nj308.toml"))
with tempfile.TemporaryDirectory() as folder:
    page = Path(folder) / "record.html"
    page.write_text(rating_page(found.case, found.rating, "", found), encoding="utf-8")
    save("selection", screenshot(page, "h1", "figure"))
