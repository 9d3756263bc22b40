"""Tracking with no server, and what can be done with the result."""

import os
import pickle
import signal
import threading
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import hindsight
from browser import Browser
from hindsight._reading import read
from hindsight.v1.tracking_service_pb2 import UploadWindowRequest
from programs import eventually
from tables import BOXES, GIVEN, LINE, STEPS

pytestmark = pytest.mark.usefixtures("compiled")


def test_other_threads_run_and_ctrl_c_stops_it(
    detections: pd.DataFrame, endless: Any, monkeypatch: pytest.MonkeyPatch
) -> None:
    statuses = []
    monkeypatch.setattr("hindsight._progress.ProgressBar.show", lambda _, s: statuses.append(s))

    def interrupt() -> None:
        eventually(lambda: any(status.phase == "searching" for status in statuses))
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        hindsight.track(detections, **endless)
    assert {status.state for status in statuses} == {"running"}
    assert statuses[-1].fraction_done < 0.9
    assert len(hindsight.track(LINE, **GIVEN)) == 30


def test_shows_progress_and_warns_at_the_callers_line(detections: pd.DataFrame, capsys) -> None:
    with pytest.warns(hindsight.ModelWarning) as caught:
        hindsight.track(detections[:3], progress=True)
    assert "succeeded: 100%" in capsys.readouterr().err and caught[0].filename == __file__


def test_messages_speak_of_rows_and_keywords() -> None:
    table = LINE.assign(x=LINE.x.mask(STEPS == 4, "line 3"), note="two\nlines")
    table.index += 100
    with pytest.warns(hindsight.ReadingWarning) as caught:
        hindsight.track(table, **GIVEN)
    assert [str(each.message) for each in caught] == [
        'columns not used: "note"; columns={ROLE: NAME} uses one',
        'skipped 1 unusable row (first: row 104: x: "line 3" is not a finite number)']
    with pytest.raises(hindsight.InvalidArgumentError, match="options.model.all_sensors.noise"):
        hindsight.track(LINE, noise=-1)
    with pytest.raises(hindsight.InvalidArgumentError, match="angles: 'grads' is not one of"):
        hindsight.track(LINE, angles="grads")
    with pytest.raises(TypeError, match="DataFrame, not str"):
        hindsight.track("detections.csv")


def test_blank_rows_keep_their_positions() -> None:
    table = LINE.reindex([-1, *range(10), -2, *range(10, 30)])
    tracks = hindsight.track(table, **GIVEN)
    assert tracks.row.tolist() == STEPS.tolist()
    assert tracks.detection.tolist() == [*range(1, 11), *range(12, 32)]


def test_a_motchallenge_file_needs_no_names() -> None:
    table = pd.DataFrame(np.column_stack([STEPS, np.full(30, -1), BOXES.iloc[:, 1:]]))
    pd.testing.assert_frame_equal(
        hindsight.track(table, **GIVEN), hindsight.track(BOXES, **GIVEN), check_dtype=False)


def test_an_embedding_can_be_an_array_in_each_cell() -> None:
    vectors = np.random.default_rng(1).normal(size=(30, 1200)).astype(np.float32)
    (source,) = read(LINE.assign(embedding=list(vectors)), {}, {}, split=False)
    (part,) = map(UploadWindowRequest.FromString, source.window.parts())
    assert [scan.detections[0].embedding for scan in part.window.scans] == vectors.tolist()


def test_recordings_are_tracked_apart() -> None:
    table = pd.concat([LINE.assign(dish=7), LINE.assign(dish=3)], ignore_index=True)
    tracks = hindsight.track(table, group_by="dish", **GIVEN)
    assert hindsight.track_ids(table, tracks).tolist() == [1] * 30 + [2] * 30
    assert [result.recording for result in tracks.results] == ["7", "3"]
    with pytest.raises(ValueError, match="2 recordings"):
        tracks.result


def test_tracks_and_results_can_be_pickled(client: hindsight.Client) -> None:
    tracks = hindsight.track(LINE, **GIVEN)
    copy, result = pickle.loads(pickle.dumps((tracks, tracks.result)))
    assert {type(copy), type(tracks[tracks.x > 9])} == {pd.DataFrame} and copy.equals(tracks)
    assert result.tracks.equals(tracks) and result.report().html == tracks.report().html
    fetched = client.window(client.submit(LINE, **GIVEN).id).wait()
    assert pickle.loads(pickle.dumps(fetched)).tracks.equals(fetched.tracks)


def test_a_notebook_gets_a_picture_above_the_table() -> None:
    table = pd.concat([LINE, LINE.assign(y=LINE.y + 100)])
    shown = hindsight.track(table, **GIVEN)._repr_html_()
    svg = ElementTree.fromstring(shown[shown.index("<svg"):shown.index("<p>")])
    lines = [np.array([pair.split(",") for pair in line.get("points").split()], dtype=float)
             for line in svg.iterfind(".//{*}polyline")]
    assert [len(line) for line in lines] == [30] * 4 and "<table" in shown
    # The second track is 100 further north, and both go 145 east.
    across, up = lines[0][-1, 0] - lines[0][0, 0], lines[0][0, 1] - lines[1][0, 1]
    assert across / up == pytest.approx(1.45, abs=0.03)
    assert "0 tracks" in hindsight.track(LINE[:1], **GIVEN)._repr_html_()


def test_the_report_is_saved_or_shown(client: hindsight.Client, tmp_path: Path) -> None:
    coast = tmp_path / "coast.json"
    coast.write_text('{"type": "LineString", "coordinates": [[0, 0], [9, 9]]}')
    tracks = hindsight.track(LINE, **GIVEN)
    tracks.save_report(tmp_path / "here.html", background=coast)
    window = client.window(client.submit(LINE, **GIVEN).id)
    window.wait().save_report(tmp_path / "there.html", background=[coast])
    (tmp_path / "cell.html").write_text(tracks.report(background=coast)._repr_html_())
    with Browser() as browser:
        for name in ("here", "there", "cell"):
            browser.get((tmp_path / f"{name}.html").as_uri())
            if name == "cell":
                browser.switch_to.frame(0)
            assert browser.texts("#totals dd")[:3] == ["30", "30", "1"]
            eventually(lambda: "▦coast.json" in browser.texts("#layers label"))
    with pytest.raises(hindsight.InvalidArgumentError, match="gone.png: cannot open"):
        tracks.report(background="gone.png")


def test_the_client_alone_says_what_it_lacks(client_only, client: hindsight.Client) -> None:
    tracks = client.track(LINE, **GIVEN)
    assert not hindsight.has_smoother() and "<svg" in tracks._repr_html_()
    for call in (lambda: hindsight.track(LINE), tracks.report,
                 lambda: client.track(LINE, group_by="x")):
        with pytest.raises(hindsight.HindsightError, match="HINDSIGHT_SMOOTHER=on"):
            call()
