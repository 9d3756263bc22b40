import shutil
import sys
from pathlib import Path

from programs import Server, run

HERE = Path(__file__).parent


def test_generated_stubs_can_submit_watch_and_fetch(server: Server, tmp_path: Path) -> None:
    protos = HERE.parents[2] / "proto"
    run("protoc", f"-I{protos}", f"--python_out={tmp_path}", f"--grpc_out={tmp_path}",
        f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}",
        *protos.glob("hindsight/v1/*.proto"))
    # With -E, our own package is not on the path.
    script = shutil.copy(HERE / "plain_stubs.py", tmp_path)
    assert run(sys.executable, "-E", script, server.address) == "12500 True\n" * 2
