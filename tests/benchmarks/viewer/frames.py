"""Times the page at 100,000 detections: loading it, and its frames while it is used."""

import statistics
import tempfile
from pathlib import Path

from browser import Browser
from programs import COMMAND, run

SCENES = {"clutter": ["--area", "19"], "simple": ["--area", "150"]}

# Each step is one frame's worth of input.
ACTIONS = {
    "zoom": ("", """map.node.dispatchEvent(new WheelEvent('wheel',
        {deltaY: frame < 60 ? -20 : 20, clientX: 500, clientY: 400, view: window}))"""),
    "play": ("find('#pace').value = 4; timeline.play()", ""),
    "full redraw": ("timeline.showWhole()", "map.requestDraw()"),
}

FRAME_TIMES = """await (async () => {
    %s;
    const times = [];
    for (let frame = 0; frame <= 120; ++frame) {
        %s;
        await new Promise(requestAnimationFrame);
        times.push(performance.now());
    }
    return d3.pairs(times).map(([before, after]) => after - before);
})()"""


def measure(browser: Browser, scene: str, folder: Path) -> None:
    detections, model = folder / "in.csv", folder / "model.json"
    run(COMMAND, "simulate", scene, *SCENES[scene], "-o", detections, "--save-model", model)
    browser.report(detections, folder, "--model", model)
    loaded = browser.value("performance.now()") / 1000
    _, count, tracks, *_ = browser.texts("#totals dd")
    megabytes = (folder / "report.html").stat().st_size / 1e6
    print(f"{scene}: {count} detections, {tracks} tracks, {megabytes:.1f} MB, {loaded:.1f} s")
    for name, scripts in ACTIONS.items():
        twentieths = statistics.quantiles(browser.value(FRAME_TIMES % scripts), n=20)
        print(f"  {name}: median frame {twentieths[9]:.0f} ms, 95% within {twentieths[18]:.0f} ms")


def main() -> None:
    with Browser() as browser, tempfile.TemporaryDirectory() as folder:
        browser.set_script_timeout(300)
        for scene in SCENES:
            measure(browser, scene, Path(folder))


if __name__ == "__main__":
    main()
