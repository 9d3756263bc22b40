"""Labels, bearings, offsets, doubts and the model, on results that are made up here."""

import math

import pytest
from selenium.webdriver import Keys

from browser import Browser

TIMES = range(1, 11)


def scans(values, times=TIMES, **heading):
    """`values` gives the detections at a time. The ids of scan t are 100 t, 100 t + 1 and so on."""
    return [{"time": t, **heading,
             "detections": [{"id": 100 * t + i, "values": v} for i, v in enumerate(values(t))]}
            for t in times]


def track(number, position, times=TIMES, others=0, **heading):
    points = [{"time": t, "position": position(t), "detection": 100 * t + number - 1,
               "other_detections": [100 * t + number + i for i in range(others)]} for t in times]
    return {"id": number, "points": points, **heading}


def test_labels_and_identity_confidence_are_listed(browser: Browser) -> None:
    name = "</script><img src=x>"
    window = {"scans": scans(lambda t: [[t, 0], [t, 5]])}
    window["scans"][2]["detections"][0].update(class_label=name, score=0.25)
    browser.made_up(window, {"tracks": [
        track(1, lambda t: [t, 1], confidence=1, identity_confidence=0.4, class_label=name),
        track(2, lambda t: [t, 5], confidence=0.8, identity_confidence=1, identity="235001"),
    ]})
    assert browser.texts("#tracks td:nth-child(-n+3)") == [
        f"1 {name}", "1.000", "0.400", "2 235001", "0.800", "1.000"]
    assert browser.texts("#observed dd") == ["0.5; 1", "1; 1"]
    browser.point_at(*browser.on_screen(3, 0)).perform()
    assert f"class{name}score0.25" in browser.texts("#tooltip")[0]
    assert browser.texts("img") == []
    browser.press("#search", "2350")
    assert browser.texts("#tracks td:first-child") == ["2 235001"]


def test_a_doubt_leads_to_the_other_track(browser: Browser) -> None:
    doubts = [{"time": 5, "position": [5, 2], "other_track": 2, "probability": 0.45},
              {"time": 8, "position": [8, 2], "probability": 0.05}]
    browser.made_up({"scans": scans(lambda t: [[t, 0], [t, 5]])}, {"tracks": [
        track(1, lambda t: [t, 0], identity_doubts=doubts), track(2, lambda t: [t, 5])]})
    assert browser.ink(*browser.on_screen(5, 2), reach=9) > 20
    assert browser.ink(*browser.on_screen(8, 2), reach=9) == 0
    browser.click("#tracks tbody tr")
    assert browser.ink(*browser.on_screen(8, 2), reach=9) > 20
    assert browser.texts("#doubts td") == [
        "gone on as track 2", "5", "0.450", "ended", "8", "0.050"]
    browser.click("#doubts tbody tr")
    assert browser.value("view.selected.map(track => track.id)") == [1, 2]


def test_further_detections_belong_to_their_track(browser: Browser) -> None:
    window = {"scans": scans(lambda t: [[t, 0], [t, 1], [t, -1], [t, 6]])}
    browser.made_up(window, {"tracks": [track(1, lambda t: [t, 0], others=2, extent=2)]})
    assert "false alarms10" in browser.texts("#totals div")
    browser.click("#tracks tbody tr")
    assert browser.texts("#selected dl") == ["extent2further detections20"]
    assert browser.ink(*browser.on_screen(10, 2), reach=2) > 0


@pytest.mark.parametrize("frame, sensor, place", [
    ("FRAME_CARTESIAN", [100, 200], lambda east, north: [100 + east, 200 + north]),
    ("FRAME_GEODETIC", [60, 179.999],
     lambda east, north: [60 + north / 111_195, 179.999 + east / 55_597]),
])
def test_a_bearing_is_a_ray_as_far_as_its_track(browser: Browser, frame, sensor, place) -> None:
    def along(azimuth, distance):
        angle = math.radians(azimuth)
        return place(distance * math.sin(angle), distance * math.cos(angle))

    def ink(azimuth, distance):
        return browser.ink(*browser.on_screen(*along(azimuth, distance)), reach=2)

    window = {"frame": frame, "scans": scans(
        lambda t: [[10 * t + 5], [205]], measurement="MEASUREMENT_BEARING", sensor_position=sensor)}
    browser.made_up(window, {"frame": frame, "tracks": [track(1, lambda t: along(10 * t, 500))],
                             "model": {"all_sensors": {"offset": {"azimuth_deg": 5}}}})
    assert browser.texts("#totals dd")[1:4] == ["20", "1", "10"]
    browser.click("#zoom-out")
    browser.press("#time", Keys.HOME, Keys.RIGHT, Keys.RIGHT)
    assert ink(30, 300) and not ink(30, 580) and not ink(20, 300) and ink(200, 200)
    browser.point_at(*browser.on_screen(*along(30, 300))).perform()
    assert "azimuth35°" in browser.texts("#tooltip")[0]
    browser.click("[name=offsets]")
    assert ink(35, 300) and not ink(30, 300)


def test_offsets_are_listed_and_removed(browser: Browser) -> None:
    radar = scans(lambda t: [[1000 + 30, 10 * t + 2]], sensor="radar",
                  measurement="MEASUREMENT_POLAR", sensor_position=[50, 0])
    lidar = scans(lambda t: [[7, -4]], times=[11], sensor="lidar")
    browser.made_up({"scans": radar + lidar}, {"model": {"sensors": {
        "radar": {"offset": {"range": 30, "azimuth_deg": 2},
                  "offset_uncertainty": {"range": 1.234, "azimuth_deg": 0.05, "time": 0.2}},
        "lidar": {"offset": {"x": 7, "y": -4}}}}})
    listed = dict(zip(browser.texts("#model dt"), browser.texts("#model dd")))
    assert listed["offset: range"] == "30.0 ± 1.2" and listed["offset: time"] == "0.00 ± 0.20"
    assert listed["offset: azimuth"] == "2.000 ± 0.050°" and listed["offset: y"] == "-4"
    places = "[8, 10].flatMap(i => [scene.detections[i].x, -scene.detections[i].y])"
    assert browser.value(places) == pytest.approx([1050, 0, 0, 0], abs=1e-3)
    browser.click("[name=offsets]")
    assert browser.value(places)[2:] == [7, -4]


def test_no_box_is_shown_in_a_gap(browser: Browser) -> None:
    def box(t):
        return [10 * t, 0, 40, 80]

    seen = [1, 2, 3, 9, 10]
    window = {"frame": "FRAME_IMAGE", "scans": scans(lambda t: [box(t)] * (t in seen))}
    browser.made_up(window, {"frame": "FRAME_IMAGE", "tracks": [track(1, box, times=seen)]})
    browser.click("[name=detections]")
    corner = browser.value("map.camera.toScreen(70, 80)")
    browser.press("#time", Keys.HOME, Keys.RIGHT, Keys.RIGHT)
    assert browser.ink(*corner, reach=3) > 0
    browser.press("#time", Keys.RIGHT)
    assert browser.ink(*corner, reach=3) == 0


def test_each_behaviour_has_its_own_speed_and_noise(browser: Browser) -> None:
    behaviours = [{"share": 1, "speed_scale": 1e5, "acceleration_scale": 20, "noise_scale": 3},
                  {"share": 3, "speed_scale": 1, "acceleration_scale": 1, "noise_scale": 1}]
    model = {"motion": {"speed": 3.78e-5, "acceleration": 0.01, "behaviours": behaviours,
                        "process_noise": "PROCESS_NOISE_CONTINUOUS", "behaviour_time": 100},
             "sensors": {"ais": {"noise": 2}}, "reference_sensor": "AIS_1"}
    browser.made_up({"frame": "FRAME_GEODETIC", "scans": scans(lambda t: [[50, t]])},
                    {"frame": "FRAME_GEODETIC", "model": model})
    assert browser.texts("#behaviours td") == [
        "share", "75%", "25%", "speed after 100 s", "0.1 m/s", "4.28 m/s",
        "speed when new", "< 0.001 m/s", "3.78 m/s",
        "acceleration", "0.01 m/s²", "0.2 m/s²", "ais: noise", "2 m", "6 m"]
    assert "e-5" not in browser.texts("#model")[0] and "AIS_1" in browser.texts("#model dd")


def test_fields_that_the_page_does_not_know_are_listed(browser: Browser) -> None:
    browser.made_up({}, {})
    browser.value("""showModel({model: {new_switch: true, nested: {tilt_deg: 2.5, label: 'Van'},
        few: [1, 2], many: [{}, {}], motion: {behaviours: [{drag: 0.5}]}}}, scene.frame)""")
    assert browser.texts("#model dt, #model dd") == [
        "new switch", "yes", "nested: tilt", "2.5°", "nested: label", "Van", "few", "1, 2",
        "many", "2 entries"]
    assert browser.texts("#behaviours td")[2:] == ["drag", "0.5"]


def test_paths_that_cross_at_different_times_come_apart_against_time(browser: Browser) -> None:
    paths = [lambda t: [t, t], lambda t: [t - 4, 10 - t]]
    browser.made_up({"scans": scans(lambda t: [path(t) for path in paths])},
                    {"tracks": [track(1, paths[0]), track(2, paths[1])]})

    def marks(number):
        return browser.value(f"timePlot.marks.filter(({{item}}) => item.covariance && "
                             f"item.track.id == {number}).map(({{x, y}}) => [x, y])")

    first, second = marks(1), marks(2)
    gaps = [b[1] - a[1] for a, b in zip(first, second)]
    assert gaps == pytest.approx([gaps[0]] * 10) and gaps[0] > 30
    browser.point_at(*second[6], within="#plot").click().perform()
    assert browser.texts("#plot .tooltip b") == ["Track 2"]
    assert browser.value("view.selected.map(track => track.id)") == [2]

    browser.press("#plot-axis", Keys.DOWN)
    assert marks(1)[4] == pytest.approx(marks(2)[4])
    browser.value("map.fit([{x: 0.5, y: -0.5}, {x: 3.5, y: -3.5}], 1)")
    assert len(marks(1)) == 3
