"""Writes the files of the package that come from the rest of the repository. Git ignores them."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]


def compiler(sources: Path) -> list[str]:
    """The system's protoc if it is complete, since older runtimes can load its output."""
    if protoc := shutil.which("protoc"):
        include = Path(protoc).resolve().parents[1] / "include"
        writes_type_stubs = b"--pyi_out" in subprocess.check_output([protoc, "--help"])
        if writes_type_stubs and (include / "google/protobuf/empty.proto").exists():
            return [protoc, f"-I{sources}", f"-I{include}"]
    return [sys.executable, "-m", "grpc_tools.protoc", f"-I{sources}"]


def main() -> None:
    protos = sorted(map(str, (ROOT / "proto/hindsight/v1").glob("*.proto")))
    outputs = [f"--python_out={HERE}", f"--pyi_out={HERE}"]
    subprocess.run([*compiler(ROOT / "proto"), *outputs, *protos], check=True)
    (HERE / "hindsight/v1/__init__.py").write_text('"""The messages of the gRPC API."""\n')
    project = (ROOT / "CMakeLists.txt").read_text(encoding="utf-8")
    (version,) = re.findall(r"Hindsight VERSION ([\d.]+)", project)
    (HERE / "hindsight/_version.py").write_text(f'VERSION = "{version}"\n')
    shutil.copy(ROOT / "LICENSE", HERE)


if __name__ == "__main__":
    main()
