import contextlib

import pytest

from services import Nats


@pytest.fixture(params=["sqlite", "jetstream"])
def storage(request):
    """Given a folder, a context in which flags point a server at the data in it."""

    @contextlib.contextmanager
    def use(folder):
        if request.param == "sqlite":
            yield ()
            return
        with Nats(folder) as nats:
            yield nats.flags
            nats.stop()

    return use


@pytest.fixture(scope="session")
def line(tmp_path_factory):
    """Arguments for a window that is solved at once, with a result of about 400 kB."""
    path = tmp_path_factory.mktemp("line") / "in.csv"
    path.write_text("time,x,y\n" + "".join(f"{t},{t},0\n" for t in range(2000)))
    return (path, "--noise", "0.2", "--acceleration", "0.05", "--speed", "1", "--miss", "0.1",
            "--false-alarm", "0.01", "--death", "0.01", "--birth", "1e-4")
