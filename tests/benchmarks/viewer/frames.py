"""Times the page at 100,000 detections: loading it, and its frames while it is used."""

import random
import statistics
import tempfile
from pathlib import Path

from browser import Browser
from programs import COMMAND, run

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


def write_traffic(path: Path) -> None:
    """2,000 objects in 50 scans and no clutter, so that every detection is on a track."""
    draw = random.Random(1)
    objects = [[draw.uniform(0, 2000), draw.gauss(0, 1)] for _ in range(2 * 2000)]
    with path.open("w") as file:
        print("time,x,y", file=file)
        for time in range(50):
            values = [start + speed * time + draw.gauss(0, 0.3) for start, speed in objects]
            file.writelines(f"{time},{x:.3f},{y:.3f}\n" for x, y in zip(values[::2], values[1::2]))


def measure(browser: Browser, scene: str, folder: Path) -> None:
    detections, model = folder / "in.csv", folder / "model.json"
    run(COMMAND, "simulate", "clutter", "--area", "19", "-o", detections, "--save-model", model)
    if scene == "traffic":
        write_traffic(detections)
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
        for scene in ("clutter", "traffic"):
            measure(browser, scene, Path(folder))


if __name__ == "__main__":
    main()
