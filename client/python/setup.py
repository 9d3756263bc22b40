"""Generates the messages, and builds the compiled part if the machine can.

HINDSIGHT_SMOOTHER is "on" to insist on that part, "off" to leave it out, or the CMake build folder
that already holds it. CMAKE_ARGS is passed on. A source archive holds the messages, and no C++.
"""

import importlib.util
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
SMOOTHER = os.environ.get("HINDSIGHT_SMOOTHER", "")
PREBUILT = SMOOTHER not in ("", "on", "off")
BUILD = Path(SMOOTHER) if PREBUILT else ROOT / "build-python"


def configure() -> str:
    """Returns why the compiled part cannot be built, or nothing if it can."""
    if not (HERE / "CMakeLists.txt").exists():
        return "this archive holds no C++; install from the repository"
    if not shutil.which("cmake"):
        return "there is no cmake"
    flags = [f"-DHINDSIGHT_{name}=OFF" for name in ("BUILD_PROGRAMS", "BUILD_TESTS", "INSTALL")]
    flags += ["-DHINDSIGHT_BUILD_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}"]
    flags += ["-GNinja"] if shutil.which("ninja") else []
    if (pybind11 := importlib.util.find_spec("pybind11")) and pybind11.origin:
        flags.append(f"-DCMAKE_PREFIX_PATH={Path(pybind11.origin).parent}")
    flags += shlex.split(os.environ.get("CMAKE_ARGS", ""))
    # An earlier build may have been for another Python.
    command = ["cmake", "--fresh", "-S", str(ROOT), "-B", str(BUILD), *flags]
    done = subprocess.run(command, capture_output=True, text=True)
    return f"CMake failed:\n{done.stderr}" if done.returncode else ""


def has_compiled_part() -> bool:
    if SMOOTHER == "off" or PREBUILT:
        return PREBUILT
    if obstacle := configure():
        if SMOOTHER == "on":
            sys.exit(f"The smoother cannot be built: {obstacle}")
        print(f"Only the client is installed: {obstacle}", file=sys.stderr)
    return not obstacle


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        if not PREBUILT:
            jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
            subprocess.run(
                ["cmake", "--build", BUILD, "--target", "hindsight_python", "-j", jobs], check=True)
        target = Path(self.get_ext_fullpath(extension.name))  # type: ignore[no-untyped-call]
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(BUILD / "client/python" / target.name, target)


# Setuptools would package whatever an earlier build left there.
shutil.rmtree(HERE / "build", ignore_errors=True)
if (HERE / "generate.py").exists():
    subprocess.run([sys.executable, HERE / "generate.py"], check=True)

# Newer generators name the oldest runtime that can load their output.
generated = (HERE / "hindsight/v1/window_pb2.py").read_text(encoding="utf-8")
named = re.search(r"Protobuf Python Version: ([\d.]+)", generated)
protobuf = f"protobuf>={named[1] if named else '4.21'}"

setup(
    install_requires=["grpcio>=1.51", "numpy>=1.23", "pandas>=1.5", protobuf, "tqdm>=4.64"],
    ext_modules=[Extension("hindsight._native", [])] if has_compiled_part() else [],
    cmdclass={"build_ext": BuildWithCMake},
)
