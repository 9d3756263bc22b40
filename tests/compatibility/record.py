"""Records what a release promises and stores, for later releases to be tested against.

    PYTHONPATH=tests python3 -m compatibility.record NAME SOURCE_FOLDER PROGRAM_FOLDER
"""

import sys
import tarfile
import tempfile
from pathlib import Path

from compatibility.interface import INPUTS, promises
from programs import eventually, run
from services import Nats, Service

RELEASES = Path(__file__).parent / "releases"
TOKEN = ("--token", "secret")


def service(folder: Path, *flags: str, programs: Path) -> Service:
    (folder / "tokens").write_text("ann secret\n")
    return Service(folder, "--tokens-file", folder / "tokens", "--retention-age", "100000d",
                   "--nats-ack-wait", "2", *flags, programs=programs)


def fill(server: Service, folder: Path) -> None:
    """Leaves a feed with windows that have ended, are running and wait, and a deleted window."""
    def submit(name: str, *flags: str) -> None:
        server.call("submit", INPUTS / "plane.csv", "--id", name, *flags, *TOKEN)

    submit("deleted")
    server.call("delete", "deleted", *TOKEN)
    submit("ended", "--feed", "feed")
    server.call("fetch", "ended", "--wait", "-o", folder / "ended.json", *TOKEN)
    submit("running", "--feed", "feed", "--search", "hisp", "--time-limit", "3")
    submit("waiting", "--feed", "feed")
    eventually(lambda: server.call("fetch", "running", *TOKEN).count("\n") > 1)


def pack(folder: Path, store: str, archive: Path) -> None:
    def anonymous(entry: tarfile.TarInfo) -> tarfile.TarInfo:
        entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
        return entry

    with tarfile.open(archive, "w:xz") as tar:
        for name in store, "ended.json":
            tar.add(folder / name, name, filter=anonymous)


def record(release: Path, source: Path, programs: Path) -> None:
    release.mkdir(parents=True)
    (release / "promises.txt").write_text("\n".join(promises(source, programs)) + "\n")
    run(programs / "hindsight", "track", INPUTS / "plane.csv",
        "--save-model", release / "model.json")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # The servers are killed, so that their stores are as a crash leaves them.
        with service(folder, programs=programs) as server:
            fill(server, folder)
        pack(folder, "data", release / "sqlite.tar.xz")
        with Nats(folder) as nats:
            with service(folder, *nats.flags, programs=programs) as server:
                fill(server, folder)
            nats.stop()
        pack(folder, "nats", release / "jetstream.tar.xz")


if __name__ == "__main__":
    record(RELEASES / sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
