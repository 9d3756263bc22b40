"""A run whose every step is slow, by the caller's choice."""

import pytest

from programs import eventually
from services import Service


@pytest.mark.parametrize("ending", ["time limit", "cancel", "delete", "SIGTERM"])
def test_run_with_very_many_particles_can_be_ended(tmp_path, storage, line, ending):
    with storage(tmp_path) as flags, Service(tmp_path, *flags, "--workers", "1") as server:
        server.call("track", *line, "-o", tmp_path / "tracks.csv")
        server.call("submit", *line, "--id", "slow", "--initial-tracks", tmp_path / "tracks.csv",
                    "--likelihood", "particle", "--particles", "100000",
                    "--time-limit", "1" if ending == "time limit" else "600")
        eventually(lambda: "queued" not in server.call("status", "slow"))
        if ending == "SIGTERM":
            server.stop()
            assert server.process.returncode == 0 and "window handed back" in server.log()
            return
        if ending != "time limit":
            server.call(ending, "slow")
        # The only worker is free again.
        server.call("submit", *line, "--id", "next")
        eventually(lambda: "succeeded" in server.call("status", "next"))
