"""The answer, the choices and the map of a finished study: python docs/images/study.py results"""

import sys
import tempfile
from pathlib import Path

from pictures import save, screenshot

from bearinglab.report.study.page import write_study_report
from bearinglab.study import open_study

study = open_study(sys.argv[1])
with tempfile.TemporaryDirectory() as folder:
    write_study_report(study, page := Path(folder) / "report.html")
    save("study", screenshot(page, ".opening", width=1280))
