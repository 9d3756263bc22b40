"""A table means the same in this process, through a server and to the command."""

import io
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hindsight
from hindsight._plain.window import read_plain
from hindsight._reading import read
from hindsight.v1.tracking_service_pb2 import UploadWindowRequest
from programs import COMMAND, run
from tables import BOXES, GIVEN, LINE, NOISE, POLAR, STEPS

pytestmark = [pytest.mark.usefixtures("compiled"),
              pytest.mark.filterwarnings("ignore::UserWarning")]

PLAIN = {
    "3-D with gaps": LINE.assign(z=np.where(STEPS % 5, NOISE[2], np.nan)),
    "empty scans": LINE.assign(x=LINE.x.mask(STEPS == 7), y=LINE.y.mask(STEPS == 7)),
    "sigmas": LINE.assign(sigma_x=1 + STEPS % 2, sigma_y=2.0),
    "covariances": LINE.assign(cov_xx=2.0, cov_xy=0.5, cov_yy=1.0),
    "antimeridian": pd.DataFrame({"time": STEPS, "Latitude": 60 + NOISE[0] * 1e-5,
                                  "Longitude": (359.998 + 2e-4 * STEPS) % 360 - 180}),
    "polar": POLAR.assign(sensor_x=70, sensor_y=0, sigma_range=1.0, sigma_azimuth_deg=0.3),
    "polar on the earth": POLAR.assign(sensor_lat=50, sensor_lon=-1),
    "two sensors": pd.concat([POLAR[::2].assign(sensor="radar", sensor_x=70, sensor_y=0),
                              LINE[1::2].assign(sensor="lidar", sensor_x=0, sensor_y=0)]),
    "boxes": BOXES.drop([10, 11]),
    "attributes": LINE.assign(vx=5.0, vy=0.0, embedding_0=0.5, embedding_1=-0.25,
                              identity=np.where(STEPS % 3, 235001, np.nan), **{"class": 'a, "b"'}),
}
UNTIDY = {
    "units": pd.DataFrame({"Time (ms)": 1000 * STEPS, "PosX [m]": LINE.x, "y_km": LINE.y / 1000}),
    "ais": pd.DataFrame({"MMSI": 235001, "LAT": 50 + 5e-5 * STEPS, "LON": -1.0, "SOG": 10.8,
                         "COG": 0.0, "BaseDateTime": 1.7e9 + STEPS}),
    "centred boxes": BOXES.rename(columns={"left": "x_center", "top": "y_center"}),
    "unusable rows": LINE.assign(x=LINE.x.mask(STEPS == 3), y=LINE.y.mask(STEPS == 9, np.inf)),
    "coarse clock": BOXES.assign(timestamp=1_700_000_000 + STEPS // 10),
    "recordings": pd.concat([BOXES.assign(video="b.mp4"), BOXES[5:].assign(video="a.mp4")]),
}


@pytest.mark.parametrize("kind", {**PLAIN, **UNTIDY})
def test_three_ways_give_one_result(client: hindsight.Client, kind: str, tmp_path: Path) -> None:
    table = {**PLAIN, **UNTIDY}[kind]
    here = hindsight.track(table, **GIVEN)
    assert here.detection.count() >= 28
    pd.testing.assert_frame_equal(client.track(table, **GIVEN), here, check_exact=True)

    table.to_csv(tmp_path / "in.csv", index=False)
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in GIVEN.items()]
    expected = pd.read_csv(io.StringIO(run(COMMAND, "track", tmp_path / "in.csv", *flags)))
    others = here.other_detections.map(lambda ids: " ".join(map(str, ids)))
    written = here.drop(columns="row").assign(other_detections=others).to_csv(index=False)
    pd.testing.assert_frame_equal(
        pd.read_csv(io.StringIO(written)), expected, atol=1e-4, check_dtype=False)


def test_they_do_with_the_model_left_out(client: hindsight.Client, detections, scene: Path) -> None:
    here = hindsight.track(detections)
    pd.testing.assert_frame_equal(client.track(detections), here, check_exact=True)
    expected = pd.read_csv(io.StringIO(run(COMMAND, "track", scene / "in.csv")))
    names = ["track", "time", "x", "y", "detection", "track_confidence"]
    assert len(here) > 50
    pd.testing.assert_frame_equal(
        here[names].astype(float), expected[names].astype(float), atol=1e-4)


BEARINGS = POLAR.drop(columns="range").assign(
    sensor="mast", sensor_x=70, sensor_y=0, sigma_azimuth_deg=0.5)
READ_ALIKE = {**PLAIN, "bearings": BEARINGS, "doppler": LINE.assign(doppler=NOISE[2]),
              "mixed": pd.concat([BEARINGS, PLAIN["two sensors"].assign(score=0.5)])}


@pytest.mark.parametrize("kind", READ_ALIKE)
def test_the_client_alone_reads_plain_tables_as_the_command_does(kind: str) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        sources = read_plain(READ_ALIKE[kind], {}), *read(READ_ALIKE[kind], {}, {}, split=False)
    plain, full = (UploadWindowRequest.FromString(*each.window.parts()).window for each in sources)
    for scan in (*plain.scans, *full.scans):
        scan.ClearField("time_label")
    assert plain == full and len(full.scans) >= 30


@pytest.mark.parametrize("kind", ["recordings", "ais"])
def test_the_client_alone_names_what_it_leaves_unread(kind: str) -> None:
    with pytest.warns(hindsight.ReadingWarning, match="not used: .*(video|SOG)"):
        read_plain(UNTIDY[kind].rename(columns={"BaseDateTime": "time"}), {})
