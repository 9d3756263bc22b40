"""Submitting, watching, cancelling, and what happens when something goes wrong."""

import io
import itertools
import signal
import threading
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import hindsight
from programs import COMMAND, Server, eventually, run


def test_watch_gives_better_results_until_cancelled(
    client: hindsight.Client, endless: Any
) -> None:
    # In this much clutter the chain goes on improving for a long time.
    crowded = pd.read_csv(io.StringIO(run(COMMAND, "simulate", "clutter", "--area", "4")))
    window = client.submit(crowded, **endless)
    results = []
    for result in window.watch():
        results.append(result)
        if len(results) == 2:
            assert result.stop_reason == "running" and window.cancel().cancel_requested
    revisions = [result.status.revision for result in results]
    assert revisions == sorted(set(revisions)) and results[1].log_gain > results[0].log_gain
    assert results[-1].status.state == "cancelled" and not results[-1].tracks.empty
    assert results[-1].history.log_gain.is_monotonic_increasing


def test_a_watch_outlives_a_restart(detections: pd.DataFrame, endless: Any, tmp_path: Path) -> None:
    with Server(tmp_path) as server, hindsight.Client(server.address) as client:
        window = client.submit(detections, **endless)
        results = window.watch()
        first = next(results)
        server.kill()
        server.start()
        window.cancel()
        *_, last = results
    assert last.status.state == "cancelled" and last.status.revision >= first.status.revision


def test_ctrl_c_cancels_the_window(
    client: hindsight.Client, detections: pd.DataFrame, endless: Any
) -> None:
    def interrupt() -> None:
        eventually(lambda: any(status.seconds > 0.5 for status in client.windows(feed="ctrl-c")))
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        client.track(detections, feed="ctrl-c", window_id="interrupted", **endless)
    assert client.window("interrupted").wait().status.state == "cancelled"


def test_a_full_queue_is_waited_for(detections: pd.DataFrame, endless: Any, tmp_path: Path) -> None:
    with Server(tmp_path, "--workers", "1", "--max-queue", "1") as server:
        client = hindsight.Client(server.address)
        running = client.submit(detections, **endless)
        eventually(lambda: running.status().state == "running")
        queued = client.submit(detections, **endless)
        with pytest.raises(hindsight.LimitError, match="max-queue"):
            hindsight.Client(server.address, retry_seconds=0).submit(detections)
        threading.Timer(0.3, queued.cancel).start()
        assert client.submit(detections).status().queue_position == 1
        assert queued.wait().tracks.empty


def test_options_reach_the_server_and_the_model_repeats_a_run(
    client: hindsight.Client, detections: pd.DataFrame, model: Any
) -> None:
    detections["sensor"] = "radar"
    first = client.submit(detections, model=model, noise={"radar": 0.4}, speed=2).wait()
    assert first.model["sensors"]["radar"]["noise"] == 0.4 and first.model["motion"]["speed"] == 2
    assert client.submit(detections, model=first.model).wait().log_gain == first.log_gain
    limited = client.submit(detections, model=model, search="mcmcda", max_iterations=10).wait()
    assert limited.stop_reason == "iteration_limit"


def test_track_shows_progress_and_warnings(
    client: hindsight.Client, detections: pd.DataFrame, capsys: pytest.CaptureFixture[str]
) -> None:
    with pytest.warns(hindsight.ModelWarning):
        client.track(detections[:3], progress=True)
    assert "succeeded: 100%" in capsys.readouterr().err


def test_feeds_and_lists(client: hindsight.Client, detections: pd.DataFrame, model: Any) -> None:
    halves = detections[detections.time <= 30], detections[detections.time > 20]
    ids = [client.submit(half, feed="pier", model=model).id for half in halves]
    results = itertools.islice(client.watch_feed("pier"), 2)
    first, second = (set(result.tracks.query("time == 25").track) for result in results)
    assert first and first == second
    assert [status.window_id for status in client.windows(feed="pier")] == ids[::-1]
    assert not list(client.windows(feed="pier", state="queued"))
    client.window(ids[0]).delete()
    with pytest.raises(hindsight.NotFoundError, match=ids[0]):
        client.window(ids[0]).wait()


def test_errors_carry_their_cause(client: hindsight.Client, detections: pd.DataFrame) -> None:
    with pytest.raises(hindsight.InvalidArgumentError, match="options.model.all_sensors.noise"):
        client.track(detections, noise=-1)
    with pytest.raises(hindsight.InvalidArgumentError, match="search: 'best' is not one of auto"):
        client.track(detections, search="best")
    with pytest.raises(TypeError, match="try 'time_limit'"):
        client.track(detections, timelimit=3)
    assert client.submit(detections[:5], window_id="mine").id == "mine"
    assert client.submit(detections[:5], window_id="mine").id == "mine"
    with pytest.raises(hindsight.AlreadyExistsError, match="mine"):
        client.submit(detections[:6], window_id="mine")


def test_a_server_that_starts_just_after_the_first_call_is_reached(tmp_path: Path) -> None:
    with Server(tmp_path) as server:
        server.kill()
        later = threading.Timer(0.2, server.start)
        later.start()
        try:
            # Left to itself, gRPC would notice the server only after five seconds.
            assert list(hindsight.Client(server.address, connect_seconds=4.5).windows()) == []
        finally:
            later.join()


def test_a_server_that_is_down_is_named(tmp_path: Path) -> None:
    with Server(tmp_path) as server:
        client = hindsight.Client(server.address, connect_seconds=0.1)
    with pytest.raises(hindsight.UnavailableError, match=server.address):
        client.window("any").status()
