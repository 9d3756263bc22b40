"""Headless Chromium, with the few moves that the page's tests and benchmark need."""

import json
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

from programs import BUILD, COMMAND, run

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1440,1000"""


class Browser(webdriver.Chrome):
    def __init__(self) -> None:
        options = webdriver.ChromeOptions()
        # Chromium refuses to run as root with its sandbox.
        options.arguments.extend(FLAGS.split() + ["--no-sandbox"] * (os.geteuid() == 0))
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        super().__init__(service=Service(str(shutil.which("chromedriver"))), options=options)

    def report(self, detections: Path, folder: Path, *flags: str | Path) -> str:
        """Opens the page of a run, and returns its tracks as CSV."""
        tracks = run(COMMAND, "track", detections, "--report", folder / "report.html", *flags)
        self.get((folder / "report.html").as_uri())
        return tracks

    def made_up(self, window: Any, result: Any) -> None:
        """Opens the page of the API's Window and Result, given as in JSON."""
        messages = map(json.dumps, [{"window": window}, result])
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".html") as page:
            print(run(BUILD / "test-bin/write_page", *messages), file=page, flush=True)
            self.get(Path(page.name).as_uri())

    def on_screen(self, *position: float) -> Any:
        """The pixel of the map at a position in the window's frame."""
        return self.value(f"map.camera.toScreen(...scene.frame.toPlane({list(position)}))")

    def value(self, expression: str) -> Any:
        """Evaluated in the page's own scope, once what is pending has been drawn."""
        return self.execute_script(  # type: ignore[no-untyped-call]
            "await new Promise(done => requestAnimationFrame(() => setTimeout(done)));"
            f"return {expression}"
        )

    def texts(self, selector: str) -> Any:
        return self.value(f"[...document.querySelectorAll('{selector}')].map(e => e.textContent)")

    def click(self, selector: str) -> None:
        self.find_element("css selector", selector).click()

    def press(self, selector: str, *keys: str) -> None:
        self.value(f"find('{selector}').focus()")
        self._actions().send_keys(*keys).perform()

    def _actions(self) -> Any:
        return webdriver.ActionChains(self, duration=0)  # type: ignore[no-untyped-call]

    def point_at(self, x: float, y: float, within: str = "#map") -> Any:
        """Actions that start with the pointer at this pixel of an element."""
        area = self.find_element("css selector", within)
        offset = round(x - area.size["width"] / 2), round(y - area.size["height"] / 2)
        return self._actions().move_to_element_with_offset(area, *offset)

    def ink(self, x: float = 0, y: float = 0, reach: int = 2000) -> Any:
        """How many pixels of the picture are painted around a place, by default all of it."""
        return self.value(
            f"find('#picture').getContext('2d').getImageData({x - reach}, {y - reach}, {2 * reach},"
            f" {2 * reach}).data.reduce((sum, part, i) => sum + (i % 4 == 3 && part > 0), 0)"
        )
