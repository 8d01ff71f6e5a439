"""Photographs the workbench on a server of its own. Run by bin/screenshot."""

import sys
import tempfile

from tests.support.browser import CHROMIUM, Tab, chromium
from tests.support.service import Server

if CHROMIUM is None:
    sys.exit("The screenshot needs Chromium on PATH.")
with (
    tempfile.TemporaryDirectory() as folder,
    Server(f"sqlite:///{folder}/db.sqlite", folder) as server,
    chromium() as browser,
):
    tab = Tab(browser.new_context(viewport={"width": 1440, "height": 850}), server.url)
    tab.open("quote").page.screenshot(path=sys.argv[1])
    if tab.faults:
        sys.exit("\n".join(tab.faults))
