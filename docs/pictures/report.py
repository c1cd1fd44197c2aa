"""Take the README's picture of a page, such as the tutorial's. It needs Chromium and its driver.

python -m docs.pictures.report pylori/report.html
"""

import base64
import io
import sys
import tempfile
from pathlib import Path

from PIL import Image

from docs.pictures.files import FOLDER, save_small
from tests.report import chromium

WIDTH = 1000
FIRST_SPECTRUM_ENDS = """
  const plots = [...document.querySelectorAll(".panel:not([hidden]) svg")];
  return Math.max(...plots.map(plot => plot.getBoundingClientRect().bottom));
"""


def main(page: Path) -> None:
    with tempfile.TemporaryDirectory() as profile, chromium.start(profile) as browser:
        # The picture has none, and the page would grow taller after it was measured.
        browser.execute_cdp_cmd("Emulation.setScrollbarsHidden", {"hidden": True})
        chromium.visit(browser, page.resolve(), WIDTH)
        area = {
            "x": 0,
            "y": 0,
            "width": WIDTH,
            "height": browser.execute_script(FIRST_SPECTRUM_ENDS),
            "scale": 1,
        }
        shot = browser.execute_cdp_cmd(
            "Page.captureScreenshot", {"captureBeyondViewport": True, "clip": area}
        )
    save_small(Image.open(io.BytesIO(base64.b64decode(shot["data"]))), FOLDER.parent / "report.png", WIDTH)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
