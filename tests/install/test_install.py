"""Installs the build into a new folder, and uses it from there."""

from pathlib import Path

import pytest

from programs import BUILD, Server, run

CONSUMER = Path(__file__).parent / "consumer"


@pytest.fixture(scope="module")
def prefix(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("prefix")
    run("cmake", "--install", BUILD, "--prefix", folder)
    return folder


def test_the_installed_command_writes_tracks_and_a_page(prefix: Path, tmp_path: Path) -> None:
    command = prefix / "bin/hindsight"
    run(command, "simulate", "simple", "-o", tmp_path / "in.csv")
    tracks = run(command, "track", tmp_path / "in.csv", "--report", tmp_path / "page.html")
    assert len(tracks.splitlines()) > 50
    assert "<canvas" in (tmp_path / "page.html").read_text(encoding="utf-8")
    version = run(command, "--version").split()[1]
    assert run(prefix / "bin/hindsight-server", "--version").split()[1] == version


def test_another_project_links_both_libraries(prefix: Path, server: Server, tmp_path: Path) -> None:
    run("cmake", "-S", CONSUMER, "-B", tmp_path, "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path)
    assert run(tmp_path / "consumer", server.address) == "1 track of 20\n" * 2


def test_the_core_is_found_without_grpc(prefix: Path, tmp_path: Path) -> None:
    (tmp_path / "CMakeLists.txt").write_text("""
        cmake_minimum_required(VERSION 3.25)
        project(Core LANGUAGES CXX)
        find_package(Hindsight REQUIRED COMPONENTS core)
        get_target_property(library Hindsight::core LOCATION)
        message(STATUS ${library})""")
    output = run("cmake", "-S", tmp_path, "-B", tmp_path / "build", "-GNinja",
                 f"-DCMAKE_PREFIX_PATH={prefix}", "-DCMAKE_DISABLE_FIND_PACKAGE_gRPC=ON")
    assert "libhindsight_core.a" in output
