"""The core's rooms depend one way."""

import re
from pathlib import Path

CORE = Path(__file__).parents[2] / "core"

# From the ground up. Each may use only those before it.
ROOMS = (
    "base geometry motion sensors attributes filter search posterior estimation diagnostics "
    "validation pipeline"
).split()
# These stand beside the others, on the public headers and the ground alone.
ANNEXES = ["evaluation", "feed"]


def rooms_used_by(room):
    return {
        used
        for path in (CORE / room).rglob("*")
        if path.suffix in (".h", ".cc")
        for used in re.findall(r'#include "core/(\w+)/', path.read_text())
    }


def test_every_folder_has_a_place():
    folders = {path.name for path in CORE.iterdir() if path.is_dir()}
    assert folders == {*ROOMS, *ANNEXES, "include"}


def test_a_room_uses_only_those_below_it():
    for place, room in enumerate(ROOMS):
        assert rooms_used_by(room) <= set(ROOMS[: place + 1]), room
    assert "filter" in rooms_used_by("search")


def test_annexes_use_only_the_ground():
    for annex in ANNEXES:
        assert rooms_used_by(annex) <= {annex, "base", "geometry"}, annex
