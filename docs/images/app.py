"""The app's form, in a window of 1280 x 720: python docs/images/app.py"""

import io
import sys
import tempfile
import threading
from pathlib import Path

from pictures import ROOT, save
from PIL import Image

from bearinglab.app.server import open_server

sys.path.append(str(ROOT / "tests"))
import browser

with (
    tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
    open_server(Path(folder, "bearings"), 0, []) as (server, address),
    browser.launched(Path(folder, "profile")) as tab,
):
    threading.Thread(target=server.serve_forever, daemon=True).start()
    tab.resize(1280, 720)
    tab.open(address)
    tab.click("[value=aero-118]")
    tab.until("document.querySelector('#drawing svg') && true")
    tab.click("[id='bearing.width_mm']")
    save("app", Image.open(io.BytesIO(tab.window())))
    server.shutdown()
