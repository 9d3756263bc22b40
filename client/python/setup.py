"""Generates the messages before packaging. A source archive already holds them."""

import re
import subprocess
import sys
from pathlib import Path

from setuptools import setup

HERE = Path(__file__).resolve().parent

if (HERE / "generate.py").exists():
    subprocess.run([sys.executable, HERE / "generate.py"], check=True)

# Newer generators name the oldest runtime that can load their output.
generated = (HERE / "hindsight/v1/window_pb2.py").read_text(encoding="utf-8")
named = re.search(r"Protobuf Python Version: ([\d.]+)", generated)
protobuf = f"protobuf>={named[1] if named else '4.21'}"

setup(install_requires=["grpcio>=1.51", "numpy>=1.23", "pandas>=1.5", protobuf, "tqdm>=4.64"])
