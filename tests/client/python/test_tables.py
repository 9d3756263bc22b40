"""DataFrames in, and DataFrames out, with and without the compiled part."""

from typing import Any

import numpy as np
import pandas as pd
import pytest

import hindsight
from tables import GIVEN, LINE, STEPS

pytestmark = pytest.mark.usefixtures("either_installation")


@pytest.mark.parametrize("index", [
    pd.RangeIndex,
    lambda count: pd.RangeIndex(count)[::-1] + 2**60,
    lambda count: pd.Index([f"report {i}" for i in range(count)]),
    lambda count: pd.date_range("2024-01-31", periods=count, freq="1s", tz="UTC"),
])
def test_joins_back_to_the_input(
    client: hindsight.Client, detections: pd.DataFrame, model: Any, index: Any
) -> None:
    detections = detections.sample(frac=1, random_state=1).set_index(index(len(detections)))
    result = client.submit(detections, model=model).wait()
    joined = result.tracks.join(detections, on="row", rsuffix="_seen")
    seen = joined[joined.detection.notna()]
    assert len(joined) == len(result.tracks) > len(seen) > 50
    assert (seen.time == seen.time_seen).all()
    assert np.hypot(seen.x - seen.x_seen, seen.y - seen.y_seen).max() < 2

    ids = hindsight.track_ids(detections, result.tracks)
    assert ids.loc[seen.row].tolist() == seen.track.tolist()
    assert np.flatnonzero(ids.isna() & detections.x.notna()).tolist() == result.false_alarms


@pytest.mark.parametrize("times", [
    pd.date_range("2024-03-31 01:59:50.123456789", periods=30, freq="1s", tz="Europe/Oslo"),
    pd.date_range("2024-01-31", periods=30, freq="1s").strftime("%Y-%m-%dT%H:%M:%S+01:00"),
    pd.to_timedelta(STEPS, unit="s"),
])
def test_times_are_seconds_and_come_back_as_given(client: hindsight.Client, times: Any) -> None:
    tracks = client.submit(LINE.assign(time=times), **GIVEN).wait().tracks
    assert tracks.time.tolist() == list(times)
    assert tracks.vx.mean() == pytest.approx(5, abs=0.2)


def test_columns_can_be_chosen_or_be_the_index(client: hindsight.Client) -> None:
    table = LINE.rename(columns={"x": "Ost"}).assign(x=0, z="words").set_index("time")
    tracks = client.submit(table, columns={"x": "Ost", "z": None}, **GIVEN).wait().tracks
    assert np.abs(tracks.x - LINE.x).max() < 3


def test_no_detections_give_no_tracks(client: hindsight.Client) -> None:
    tracks = client.submit(LINE[:0]).wait().tracks
    assert tracks.empty and list(tracks)[:6] == ["track", "time", "x", "y", "detection", "row"]


@pytest.mark.parametrize("table, message", [
    (LINE.drop(columns="y"), "no column for y among"),
    (LINE.drop(columns="time"), "no column for time among"),
    (LINE.rename(columns={"x": "range"}).drop(columns="y"), "no column for azimuth"),
    (LINE.assign(X=0), "could be x"),
    (LINE.assign(y=LINE.y.mask(STEPS == 4)), "row 104: (give all of x, y|y has no value)"),
    (LINE.assign(x=LINE.x.mask(STEPS == 5, "far")), "row 105: x.*far"),
    (LINE.assign(x=LINE.x.mask(STEPS == 6, np.inf)), "row 106: x.*inf"),
    (LINE.assign(time=LINE.time.mask(STEPS == 7)),
     "row 107: (the time is missing|time has no value)"),
    (LINE.assign(time="noon"), "row 100: .*time.* (not ISO 8601|nor a time)"),
    (LINE.assign(sigma=8.0 - STEPS), "row 108: .* must be positive"),
    (LINE.assign(sigma_y=1),
     "row 100: (give a standard deviation for each|sigma_x has no value)"),
    (pd.DataFrame({"time": STEPS, "lat": 82 + STEPS, "lon": 0}), "row 109: .*90"),
    (LINE.assign(cov_xx=1, cov_yy=1, cov_xy=STEPS / 8.5), r"row 109: window.scans\[9\]"),
])
def test_bad_input_is_named(client: hindsight.Client, table: pd.DataFrame, message: str) -> None:
    with pytest.raises(hindsight.InvalidArgumentError, match=message):
        client.track(table.set_index(pd.Index(STEPS + 100)), strict=True)


def test_a_window_and_a_result_above_four_megabytes(client: hindsight.Client) -> None:
    # 500 objects at rest on a grid, and one scan that needs several messages by itself.
    time, x, y = (axis.ravel() for axis in np.mgrid[:25, :25, :20])
    grid = pd.DataFrame({"time": time, "x": 100.0 * x, "y": 100.0 * y})
    crowd = pd.DataFrame({"time": 24, "x": 100.0 * np.arange(30_000), "y": -1e4})
    window = client.submit(pd.concat([grid, crowd]).assign(z=0, sigma=1), **{**GIVEN, "speed": 1})
    result = window.wait()
    assert result.tracks.groupby("track").size().tolist() == [25] * 500
    assert result.false_alarms == list(range(12_500, 42_500))
    pd.testing.assert_frame_equal(window.fetch().tracks, result.tracks)
