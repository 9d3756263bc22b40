"""Holds this build to every release that record.py has recorded."""

import contextlib
import json
import tarfile

import pytest

from compatibility.interface import INPUTS, promises
from compatibility.record import RELEASES, TOKEN, service
from programs import BUILD, COMMAND, eventually, run
from services import REPOSITORY, Nats


@pytest.fixture(params=sorted(RELEASES.iterdir()), ids=lambda folder: folder.name)
def release(request):
    return request.param


def like(old, new):
    """The new JSON without the keys that have been added since the old."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: like(old[key], new[key]) for key in old if key in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [like(*pair) for pair in zip(old, new)]
    return new


def test_no_field_rpc_flag_or_column_has_gone_or_changed(release):
    kept = set(promises(REPOSITORY, BUILD / "bin"))
    promised = (release / "promises.txt").read_text().splitlines()
    assert [promise for promise in promised if promise not in kept] == []


def test_saved_model_is_used_whole(release, tmp_path):
    tracks = run(COMMAND, "track", INPUTS / "plane.csv", "--model", release / "model.json",
                 "--save-model", tmp_path / "model.json")
    assert {row.split(",")[0] for row in tracks.splitlines()[1:]} == {"1", "2"}
    saved = json.loads((release / "model.json").read_text())
    assert like(saved, json.loads((tmp_path / "model.json").read_text())) == saved


@pytest.mark.parametrize("store", ["sqlite", "jetstream"])
def test_store_opens_whole_and_its_work_goes_on(release, store, tmp_path):
    with tarfile.open(release / f"{store}.tar.xz") as archive:
        archive.extractall(tmp_path)
    with contextlib.ExitStack() as running:
        flags = running.enter_context(Nats(tmp_path)).flags if store == "jetstream" else ()
        server = running.enter_context(service(tmp_path, *flags, programs=BUILD / "bin"))

        def fetch(window):
            return json.loads(server.call("fetch", window, "--wait", "--format", "json", *TOKEN))

        listed = [line.split()[0] for line in server.call("list", *TOKEN).splitlines()[1:]]
        assert listed == ["waiting", "running", "ended"]
        ended = json.loads((tmp_path / "ended.json").read_text())
        assert like(ended, fetch("ended")) == ended
        server.call("fetch", "ended", "--report", tmp_path / "detections.html", *TOKEN)

        # The same window again is recognised, and the feed hands its track ids on.
        for window in "ended", "deleted":
            server.call("submit", INPUTS / "plane.csv", "--id", window, "--feed", "feed", *TOKEN)
        for window in "running", "waiting", "deleted":
            assert {track["id"] for track in fetch(window)["tracks"]} == {
                track["id"] for track in ended["tracks"]}
        eventually(server.passes)
