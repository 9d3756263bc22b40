import contextlib
import resource

import pytest

from programs import eventually
from services import Service, connect


def test_soft_limit_on_open_files_is_raised(tmp_path):
    with Service(tmp_path, launcher=["prlimit", "--nofile=256:1024"]) as server:
        assert resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE) == (1024, 1024)
        assert '"max_connections":896,"max_watchers":672' in server.log()


def test_liveness_notices_the_cap_and_the_server_recovers(tmp_path, storage, line):
    with (storage(tmp_path) as flags,
          Service(tmp_path, *flags, launcher=["prlimit", "--nofile=200"]) as server):
        with contextlib.ExitStack() as held:
            for _ in range(250):
                held.enter_context(connect(server.address))
            server.await_log("connections are being refused")
            assert not server.passes("liveness")
        eventually(lambda: server.passes("liveness"))
        server.call("track", *line)
        assert "storage is failing" not in server.log()


def test_accepting_goes_on_after_the_descriptors_have_run_out(tmp_path):
    with Service(tmp_path) as server:
        limits = resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE)
        resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE, (3, limits[1]))
        assert not server.passes("liveness")
        resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE, limits)
        eventually(lambda: server.passes("liveness"))


@pytest.mark.parametrize("listen", ["unix:{}/socket", "localhost:0"])
def test_other_kinds_of_address(tmp_path, listen):
    for _ in range(2):
        with Service(tmp_path, listen=listen.format(tmp_path)) as server:
            assert server.windows() == []
