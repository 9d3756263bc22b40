"""The page that --report writes, in a real browser."""

import json
import math
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from selenium.webdriver import Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

from browser import Browser
from programs import COMMAND, eventually, run

GIVEN = "--noise 1 --acceleration 0.5 --speed 20 --miss 0.1 --death 0.01 --false-alarm 0.01 " \
    "--birth 0.001".split()
STEPS = pd.Series(range(20))
ON_SCREEN = ".map(point => map.camera.toScreen(point.x, point.y))"


def show(browser: Browser, folder: Path, **columns: object) -> None:
    pd.DataFrame({"time": STEPS, **columns}).to_csv(folder / "in.csv", index=False)
    browser.report(folder / "in.csv", folder, *GIVEN)


def test_shows_the_result_offline(browser: Browser, tmp_path: Path) -> None:
    run(COMMAND, "simulate", "crossing", "-o", tmp_path / "in.csv")
    result = json.loads(browser.report(tmp_path / "in.csv", tmp_path, "--format", "json"))
    totals = dict(zip(browser.texts("#totals dt"), browser.texts("#totals dd")))
    assert totals["false alarms"] == f"{len(result['false_alarms']):,}"
    assert totals["log gain"] == f"{result['log_gain']:,.1f}"
    confidences = [float(text) for text in browser.texts("#tracks td:nth-child(2)")]
    assert confidences == pytest.approx([t["confidence"] for t in result["tracks"]], abs=1e-3)
    assert len(browser.texts("#swaps tbody tr")) == len(result["possible_swaps"]) > 0
    assert browser.value("find('#gain .curve').getTotalLength()") > 0
    saved = browser.value("JSON.parse(decodeURIComponent(find('#model a').href.split(',')[1]))")
    assert saved == result["model"]
    assert browser.value("performance.getEntriesByType('resource')") == []

    browser.click("#zoom-in")
    for layer in ("tracks", "uncertainty", "detections", "falseAlarms"):
        before = browser.value("find('#picture').toDataURL()")
        browser.click(f"[name={layer}]")
        assert browser.value("find('#picture').toDataURL()") != before, layer
    browser.click("#swaps tbody tr")
    swap = result["possible_swaps"][0]
    chosen = {text.strip() for text in browser.texts("#tracks [aria-selected=true] td:first-child")}
    assert chosen == {swap["first_track"], swap["second_track"]}
    assert browser.ink(*browser.value(f"scene.swaps{ON_SCREEN}[0]"), reach=9) > 20
    browser.click("[name=swaps]")
    browser.click("[name=doubts]")
    browser.press("#map", Keys.ESCAPE)
    assert browser.ink() == 0


def test_sorting_time_and_gestures(browser: Browser, scene: Path, tmp_path: Path) -> None:
    browser.report(scene / "in.csv", tmp_path, "--model", scene / "model.json")
    for descending in (False, True):
        browser.click("#tracks th:nth-child(4) button")
        seen = [int(text) for text in browser.texts("#tracks td:nth-child(4)")]
        assert seen == sorted(seen, reverse=descending) and len(set(seen)) > 1

    whole = browser.ink()
    browser.press("#time", Keys.HOME, Keys.RIGHT)
    assert browser.texts("#clock") == ["2"] and 0 < browser.ink() < whole / 4
    browser.click("#play")
    eventually(lambda: int(browser.texts("#clock")[0]) > 3)
    browser.click("#whole")
    assert browser.ink() == whole and browser.texts("#play") == ["Play"]

    place = f"scene.detections.slice(0, 1){ON_SCREEN}[0]"
    (x, y), scale = browser.value(place), browser.value("map.camera.scale")
    browser.point_at(300, 300).click_and_hold().move_by_offset(40, -30).release().perform()
    assert browser.value(place) == pytest.approx([x + 40, y - 30])
    browser.point_at(300, 300).scroll_from_origin(
        ScrollOrigin.from_viewport(300, 300), 0, -500).perform()
    eventually(lambda: browser.value("map.camera.scale") > 1.5 * scale)


def test_tracks_cross_the_antimeridian_with_north_up(browser: Browser, tmp_path: Path) -> None:
    # At 60° north a degree of longitude is half as long as one of latitude: this is due north-east.
    show(browser, tmp_path, lat=60 + 1e-4 * STEPS, lon=(359.998 + 2e-4 * STEPS) % 360 - 180)
    points = browser.value(f"scene.tracks[0].points{ON_SCREEN}")
    steps = pd.DataFrame(points).diff().dropna()
    assert len(points) == 20 and steps[0].min() > 20
    assert (steps[0] / -steps[1]).tolist() == pytest.approx([1] * 19, abs=0.01)
    browser.point_at(*points[15]).perform()
    (tooltip,) = browser.texts("#tooltip")
    assert "60.00150°N 179.99900°W" in tooltip and "course45°" in tooltip


def test_boxes_have_y_down(browser: Browser, tmp_path: Path) -> None:
    show(browser, tmp_path, left=100, top=10 * STEPS, width=40, height=80)
    browser.press("#time", Keys.HOME)
    corners = browser.value("[map.camera.toScreen(100, 0), map.camera.toScreen(140, 80)]")
    assert corners[0][1] < corners[1][1]
    assert all(browser.ink(*corner, reach=3) > 0 for corner in corners)


@pytest.mark.parametrize("sensor", [{"sensor_x": 500, "sensor_y": -90},
                                    {"sensor_lat": 50, "sensor_lon": 179.9}])
def test_polar_detections_lie_on_their_track(
    browser: Browser, tmp_path: Path, sensor: dict[str, float]
) -> None:
    show(browser, tmp_path, range=100_000 + 10 * STEPS, azimuth_deg=120, **sensor)
    gaps = browser.value(
        "scene.tracks[0].points.map(({x, y, detection}) => [x - detection.x, y - detection.y])")
    assert len(gaps) == 20 and max(math.hypot(*gap) for gap in gaps) < 1
    ends = "[scene.sensors.get('').path[0], scene.detections[0]]"
    (x0, y0), (x, y) = browser.value(ends + ON_SCREEN)
    assert math.degrees(math.atan2(x - x0, y0 - y)) == pytest.approx(120, abs=1)


def test_ellipses_follow_the_covariance(browser: Browser, tmp_path: Path) -> None:
    show(browser, tmp_path, x=STEPS, y=0, cov_xx=50, cov_xy=49, cov_yy=50)
    browser.press("#time", Keys.HOME)
    browser.click("#zoom-out")
    (x, y), = browser.value(f"scene.tracks[0].points.slice(0, 1){ON_SCREEN}")
    step = 4 * browser.value("map.camera.scale")
    assert browser.ink(x + step, y - step, reach=2) == 16
    assert browser.ink(x + step, y + step, reach=2) == 0


def test_one_wild_position_does_not_shrink_the_rest(browser: Browser, tmp_path: Path) -> None:
    times = pd.Series(range(300))
    show(browser, tmp_path, time=times, lat=50 + 1e-4 * times, lon=54.8 * (times == 9) - 1.1)
    assert browser.texts("#fit-all") == ["Fit with 1 far off"]
    scale = browser.value("map.camera.scale")
    browser.click("#fit-all")
    assert browser.value("map.camera.scale") < scale / 100


def test_names_stay_text(browser: Browser, tmp_path: Path) -> None:
    name = "</script><!--<img src=x>&amp; \"é\" \\ \u2028{{data}}"
    scans = [{"time": time, "time_label": name, "sensor": sensor,
              "detections": [{"id": 2**62 + 2 * time + len(sensor) % 2, "values": [time, 0]}]}
             for time in range(9) for sensor in (name, name + "2")]
    path = tmp_path / "<b>&lt;.json"
    path.write_text(json.dumps({"window": {"scans": scans}}))
    result = json.loads(browser.report(path, tmp_path, "--noise", name + "2=1", "--format", "json"))
    assert browser.texts("#title") == [path.name] and browser.texts("#clock") == [name]
    assert f"×{name}" in browser.texts("#layers label")
    assert f"Sensor {name}2" in browser.texts("#model h3")
    assert browser.texts("#warnings li") == result.get("warnings", [])
    assert browser.texts("img") == []
    assert browser.value("scene.detectionsById.size") == 18


@pytest.mark.parametrize("rows", ["time,x,y\n", "time,lat,lon\n1,,\n", "time,lat,lon\n1,90,0\n"])
def test_next_to_nothing_causes_no_errors(browser: Browser, tmp_path: Path, rows: str) -> None:
    (tmp_path / "in.csv").write_text(rows)
    browser.report(tmp_path / "in.csv", tmp_path)
    browser.click("#play")
    assert browser.texts("#totals dd")[1] == str(rows.count("90"))


@pytest.mark.parametrize("flags, cause", [
    (["--report", "in.csv"], "given twice"),
    (["--report", "no/page.html"], "no/page.html"),
    (["--report", "page.html", "--window", "9"], "excludes"),
])
def test_a_page_that_cannot_be_written_is_refused_first(
    tmp_path: Path, flags: list[str], cause: str
) -> None:
    (tmp_path / "in.csv").write_text("time,x,y\n")
    done = subprocess.run([COMMAND, "track", "in.csv", "-o", "out.csv", *flags], cwd=tmp_path,
                          capture_output=True, text=True)
    assert done.returncode > 0 and cause in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["in.csv"]
