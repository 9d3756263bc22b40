"""GeoJSON, images and video behind the tracks."""

import json
import struct
import subprocess
import zlib
from pathlib import Path

import pytest
from selenium.webdriver import Keys

from browser import Browser
from programs import COMMAND, eventually, run

RED, GREEN, BLUE, BLACK = [255, 0, 0], [0, 255, 0], [0, 0, 255], [0, 0, 0]
LAND, NOTHING = [241, 237, 223, 255], [0, 0, 0, 0]


def write_png(path: Path) -> Path:
    """100 by 100 pixels: red and green above, and blue and black below."""
    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(f">I4s{len(data)}sI", len(data), kind, data, zlib.crc32(kind + data))

    rows = bytes([0] + RED * 50 + GREEN * 50) * 50 + bytes([0] + BLUE * 50 + BLACK * 50) * 50
    header = struct.pack(">IIBBBBB", 100, 100, 8, 2, 0, 0, 0)
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header)
                     + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b""))
    return path


def write_video(folder: Path, rate: str, frames: int) -> Path:
    """256 by 32 pixels. Eight bars show each frame's index in binary."""
    with (folder / "raw.y4m").open("wb") as raw:
        raw.write(f"YUV4MPEG2 W256 H32 F{rate} Ip C420jpeg\n".encode())
        for frame in range(frames):
            row = bytes(235 if frame >> (x // 32) & 1 else 16 for x in range(256))
            raw.write(b"FRAME\n" + row * 32 + b"\x80" * 4096)
    run("vpxenc", "--codec=vp8", "--rt", "--max-q=20", "-o", folder / "in.webm", folder / "raw.y4m")
    return folder / "in.webm"


def show(browser: Browser, folder: Path, rows: str, *flags: str | Path) -> None:
    (folder / "in.csv").write_text(rows)
    browser.report(folder / "in.csv", folder, *flags)
    browser.value("await backgroundsShown")


def ground(browser: Browser, *position: float) -> list[int]:
    x, y = browser.on_screen(*position)
    return browser.value(f"[...find('#grid').getContext('2d').getImageData({x}, {y}, 1, 1).data]")


def frame_shown(browser: Browser) -> list[int]:
    """The index that the bars on the map show, and the time of the boxes over them."""
    return browser.value("""[d3.sum(d3.range(8), bit => (find('#grid').getContext('2d')
        .getImageData(...map.camera.toScreen(32 * bit + 17, 17), 1, 1).data[0] > 128) << bit),
        view.now]""")


def square(west: float, south: float, size: float) -> list[list[float]]:
    corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    return [[west + size * i, south + size * j] for i, j in corners]


def test_land_has_its_lakes_and_the_far_side_does_not_flood_the_map(
    browser: Browser, tmp_path: Path
) -> None:
    shapes = [{"type": "Polygon", "coordinates": [square(-1, 50, 0.5), square(-0.9, 50.1, 0.2)]},
              {"type": "MultiPolygon", "coordinates": [[square(160, -60, 20)]]},
              {"type": "Point", "coordinates": [-1.2, 50.2]}, None]
    features = [{"type": "Feature", "geometry": shape, "properties": {"name": "</script>"}}
                for shape in shapes]
    coast = tmp_path / "coast.geojson"
    coast.write_text(json.dumps({"features": features, "type": "FeatureCollection"}))
    show(browser, tmp_path, "time,lat,lon\n1,49.9,-1.5\n2,50.6,-0.4\n", "--background", coast)
    assert ground(browser, 50.43, -0.63) == LAND
    assert ground(browser, 50.23, -0.83) == ground(browser, 50.43, -1.33) == NOTHING
    assert browser.value("performance.getEntriesByType('resource')") == []
    browser.click("[name=shown]")
    assert ground(browser, 50.43, -0.63) == NOTHING


@pytest.mark.parametrize("rows, flags, world, red, green, blue", [
    ("time,x,y\n1,5,5\n2,9,9\n", [], "", (23, 23), (77, 23), (23, 77)),
    ("time,x,y\n1,0,0\n2,8,4\n", ["--background-extent=0,0,8,4"], "",
     (1.1, 3.1), (7.1, 3.1), (1.1, 1.1)),
    ("time,x,y\n1,0,0\n2,10,10\n", [], "0.1 0 0 -0.1 0.05 9.95",
     (4.7, 5.3), (5.3, 5.3), (4.7, 4.7)),
    ("time,lat,lon\n1,60,179\n2,62,-179\n", ["--background-extent=179,60,-179,62"], "",
     (61.07, 179.9), (61.07, -179.9), (60.93, 179.9)),
])
def test_an_image_lies_in_its_place_the_right_way_up(
    browser: Browser, tmp_path: Path, rows, flags, world, red, green, blue
) -> None:
    if world:
        (tmp_path / "map.pgw").write_text(world.replace(" ", "\r\n"))
    show(browser, tmp_path, rows, "--background", write_png(tmp_path / "map.png"), *flags)
    assert [ground(browser, *place)[:3] for place in (red, green, blue)] == [RED, GREEN, BLUE]
    assert browser.on_screen(*red)[1] < browser.on_screen(*blue)[1]


@pytest.mark.parametrize("rate", ["25:1", "30000:1001"])
def test_a_video_shows_the_frame_of_its_boxes(browser: Browser, tmp_path: Path, rate: str) -> None:
    rows = "".join(f"{frame},-1,{frame},2,10,20,1\n" for frame in range(1, 241))
    show(browser, tmp_path, rows, "--background", write_video(tmp_path, rate, 240))
    for keys, frame in [([Keys.HOME], 1), ([Keys.RIGHT], 2), ([Keys.END, Keys.LEFT], 239)]:
        browser.press("#time", *keys)
        eventually(lambda: frame_shown(browser) == [frame - 1, frame])

    browser.press("#time", Keys.HOME)
    browser.click("#play")
    eventually(lambda: frame_shown(browser)[0] > 10)
    browser.value("timeline.pause()")
    frame = browser.value("view.now")
    eventually(lambda: frame > 10 and frame_shown(browser) == [frame - 1, frame])
    browser.press("[name=start]", Keys.DOWN, Keys.ENTER)
    eventually(lambda: frame_shown(browser) == [frame, frame])


def test_the_frame_rate_of_an_mp4_is_that_of_its_video_track(browser: Browser) -> None:
    def box(kind: str, *content: bytes) -> bytes:
        return struct.pack(">I", 8 + sum(map(len, content))) + kind.encode() + b"".join(content)

    def track(handler: bytes, ticks_in_second: int, *runs: int) -> bytes:
        times = box("stts", struct.pack(f">{2 + len(runs)}I", 0, len(runs) // 2, *runs))
        return box("trak", box("mdia", box("mdhd", struct.pack(">12xI8x", ticks_in_second)),
                               box("hdlr", bytes(8), handler), box("minf", box("stbl", times))))

    file = box("ftyp") + struct.pack(">I4sQ", 1, b"mdat", 16) + box(
        "moov", track(b"soun", 48000, 99, 1024), track(b"vide", 24000, 7, 1001, 50, 1001))
    browser.made_up({}, {})
    rates = [browser.value(f"await frameRateOf(new Blob([Uint8Array.from({list(part)})]))")
             for part in (file, file[:-40])]
    assert rates == [pytest.approx(24000 / 1001), None]


def test_times_in_seconds_find_their_frame(browser: Browser, tmp_path: Path) -> None:
    rows = "time,left,top,width,height\n1700000000.4,1,1,9,9\n1700000001.2,1,1,9,9\n"
    show(browser, tmp_path, rows, "--background", write_video(tmp_path, "25:1", 50),
         "--video-start", "1700000000")
    browser.press("#time", Keys.END)
    eventually(lambda: frame_shown(browser)[0] == 30)


def test_files_can_be_opened_in_the_page(browser: Browser, tmp_path: Path) -> None:
    show(browser, tmp_path, "frame,left,top,width,height\n1,1,1,9,9\n")
    (tmp_path / "notes.json").write_text('{"type": "Notes"}')
    for path in (tmp_path / "notes.json", write_png(tmp_path / "still.png")):
        browser.find_element("css selector", "#background-file").send_keys(str(path))
    eventually(lambda: ground(browser, 77, 23)[:3] == GREEN)
    assert browser.texts("#problems li") == [
        'notes.json is not shown: "Notes" is not a type of GeoJSON']


@pytest.mark.parametrize("flags, cause", [
    ("--background gone.png", "gone.png: cannot open"),
    ("--background in.txt", "in.txt: is not GeoJSON, a PNG"),
    ("--background cut.json", "cut.json: is not valid GeoJSON: parse error at line 1"),
    ("--background model.json", "model.json: is JSON but not GeoJSON"),
    ("--background huge.mp4", "at most 200 MB"),
    ("--background placed.png", "placed.wld is not six numbers"),
    ("--background page.html", "given twice"),
    ("--background map.png --background-extent 0,0,0,5", "left, bottom, right and top"),
    ("--background map.png --video-rate 25", "needs a background that is a video"),
    ("--background-extent 0,0,5,5", "needs a background that is an image"),
])
def test_a_background_that_cannot_be_used_is_refused_first(
    tmp_path: Path, flags: str, cause: str
) -> None:
    texts = {"in.txt": "time,x,y\n1,2,3\n", "cut.json": '{"type": "Po', "model.json": "{}",
             "placed.wld": "1 0 0 -1 5"}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    for name in ("map.png", "placed.png"):
        write_png(tmp_path / name)
    with (tmp_path / "huge.mp4").open("wb") as huge:
        huge.truncate(200_000_001)
    done = subprocess.run([COMMAND, "track", "in.txt", "--report", "page.html", *flags.split()],
                          cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode > 0 and cause in done.stderr and not done.stdout


def test_an_image_with_no_place_on_the_earth_costs_no_tracks(tmp_path: Path) -> None:
    (tmp_path / "in.csv").write_text("time,lat,lon\n1,50,1\n")
    done = subprocess.run([COMMAND, "track", "in.csv", "--report", "page.html", "--background",
                           write_png(tmp_path / "map.png")], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0 and b"needs an extent or a world file" in done.stderr
    assert (tmp_path / "page.html").exists()
