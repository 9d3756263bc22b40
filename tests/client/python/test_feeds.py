"""Streaming into a feed, and reading it."""

import io
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import hindsight
from programs import COMMAND, Server, eventually, run


def test_a_stream_settles_each_point_once_across_a_kill(
        either_installation, detections, model, tmp_path):
    with Server(tmp_path) as server, hindsight.Client(server.address) as client:
        feed = client.feed("f")
        with ThreadPoolExecutor() as pool, feed.sender(lag=8, model=model) as sender:
            for part, scans in detections.groupby(detections.time // 10):
                sender.send(scans)
                if part == 0:
                    watched = pool.submit(lambda: list(feed.watch()))
                if part == 2:
                    eventually(lambda: feed.status().tracked_until == 29)
                    server.kill()
                    server.start()
            assert sender.end(close=True).scan_count == detections.time.nunique()
        tracks, updates = feed.fetch(), watched.result()
        of_command = run(COMMAND, "fetch", "--feed", "f", "--server", server.address)
        assert feed.fetch(start=20, end=22).time.unique().tolist() == [20, 21, 22]

    settled = pd.concat([update.settled for update in updates]).sort_values(["track", "time"])
    names = ["track", "time", "x", "y", "detection"]
    assert len(tracks) > 50 and updates[-1].status.finished and updates[-1].provisional.empty
    assert settled[names].astype(float).fillna(-1).values.tolist() == (
        tracks[names].astype(float).fillna(-1).values.tolist())
    assert pd.read_csv(io.StringIO(of_command)).track.tolist() == tracks.track.tolist()
    seen = tracks.dropna(subset=["detection"])
    assert detections.time.iloc[seen.detection.astype(int)].tolist() == seen.time.tolist()


def test_late_scans_warn_and_feeds_are_listed_and_reset(client, detections, model):
    feed = client.feed("late")
    sender = feed.sender(lag=2, model=model)
    sender.send(detections[detections.time.between(20, 30)])
    with pytest.warns(hindsight.ReadingWarning, match="too late.*: 3"):
        assert sender.send(detections[detections.time <= 3]).late_scans == 3
    assert [status.lag for status in client.feeds() if status.feed == "late"] == [2]
    feed.reset()
    with pytest.raises(hindsight.NotFoundError):
        feed.fetch()


def test_the_command_sends_a_pipe_as_it_comes_and_a_file_once(client, server, scene, tmp_path):
    lines = (scene / "in.csv").read_text().splitlines(keepends=True)
    early = [line for line in lines[1:] if int(line.split(",")[0]) <= 5]
    send = [COMMAND, "send", "--server", server.address, "--model", scene / "model.json"]
    with subprocess.Popen([*send, "-", "--feed", "pipe", "--close"], stdin=subprocess.PIPE,
                          text=True) as piped:
        piped.stdin.write("".join([lines[0], *early]))
        piped.stdin.flush()
        eventually(lambda: any(feed.tracked_until == 5 for feed in client.feeds()))
        piped.stdin.write("".join(lines[1 + len(early):]))
    assert piped.returncode == 0

    for _ in range(2):
        run(*send, scene / "in.csv", "--feed", "file", "--close")
    counts = {client.feed(name).status().detection_count for name in ("pipe", "file")}
    assert counts == {len(lines) - 1}
    fetch = [COMMAND, "fetch", "--server", server.address, "--feed", "file"]
    part = pd.read_csv(io.StringIO(run(*fetch, "--from", "37", "--to", "39")))
    assert sorted(set(part.time)) == [37, 38, 39]
    run(COMMAND, "watch", "--server", server.address, "--feed", "file", "-o", tmp_path / "w.csv")
    assert sorted((tmp_path / "w.csv").read_text().splitlines()) == sorted(run(*fetch).splitlines())
    assert "state: finished" in run(COMMAND, "status", "--server", server.address, "--feed", "file")
