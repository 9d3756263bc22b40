"""Lists what programs can rely on, one promise to a line, so that an addition changes no line."""

import json
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from google.protobuf import descriptor_pb2

from programs import run
from services import Service

INPUTS = Path(__file__).parent / "inputs"


def enum_promises(enums: Any, scope: str) -> Iterator[str]:
    for enum in enums:
        yield from (f"enum {scope}.{enum.name} {v.name} = {v.number}" for v in enum.value)


def message_promises(messages: Any, scope: str) -> Iterator[str]:
    for message in messages:
        name = f"{scope}.{message.name}"
        for field in message.field:
            kind = field.type_name or field.Type.Name(field.type).removeprefix("TYPE_").lower()
            if field.label == field.LABEL_REPEATED:
                kind = f"repeated {kind}"
            elif field.proto3_optional:
                kind = f"optional {kind}"
            elif field.HasField("oneof_index"):
                kind = f"oneof {message.oneof_decl[field.oneof_index].name} {kind}"
            yield f"field {name}.{field.name} = {field.number}: {kind}, JSON {field.json_name}"
        yield from message_promises(message.nested_type, name)
        yield from enum_promises(message.enum_type, name)


def proto_promises(source: Path) -> Iterator[str]:
    """Of the API, and of the messages that are stored."""
    with tempfile.NamedTemporaryFile() as output:
        run("protoc", f"-I{source}/proto", f"-I{source}", f"--descriptor_set_out={output.name}",
            *source.glob("proto/**/*.proto"), *source.glob("server/**/*.proto"))
        files = descriptor_pb2.FileDescriptorSet.FromString(output.read()).file
    for file in files:
        yield from message_promises(file.message_type, file.package)
        yield from enum_promises(file.enum_type, file.package)
        for service in file.service:
            for rpc in service.method:
                yield (f"rpc {file.package}.{service.name}.{rpc.name}"
                       f"({'stream ' * rpc.client_streaming}{rpc.input_type})"
                       f": {'stream ' * rpc.server_streaming}{rpc.output_type}")


def flag_promises(program: Path, *words: str) -> Iterator[str]:
    """From --help: each flag's names, whether it takes a value, its choices and its variable."""
    command = " ".join((program.name, *words))
    yield f"command {command}"
    text = run(program, *words, "--help")
    for names, rest in re.findall(r"^  (-\S+)(.*)", text, re.MULTILINE):
        usage = rest.split("  ")[0]
        value = re.match(r" (?!\(Env:|Excludes:|Needs:)(\S+)", usage)
        choices = value[1].split("=")[0].split("|") if value and "|" in value[1] else []
        need = "required" if "REQUIRED" in usage else "optional"
        for name in names.split(","):
            yield f"flag {command} {name}: {need}, {'with a value' if value else 'alone'}"
            yield from (f"choice {command} {name} {choice}" for choice in choices)
            for variable in re.findall(r"\(Env:(\w+)\)", usage):
                yield f"variable {command} {name} {variable}"
    if subcommands := re.search(r"^Subcommands:\n((?: .*\n)+)", text, re.MULTILINE):
        for name in re.findall(r"^  (\w+)", subcommands[1], re.MULTILINE):
            yield from flag_promises(program, *words, name)


def column_promises(table: str, header: list[str]) -> Iterator[str]:
    return (f"column {table} {place}: {name}" for place, name in enumerate(header, 1))


def output_promises(command: Path) -> Iterator[str]:
    """A column keeps its place as well as its name."""
    def header(*arguments: str | Path) -> list[str]:
        return run(command, *arguments).splitlines()[0].split(",")

    for file in sorted(INPUTS.iterdir()):
        yield from column_promises(f"tracks of {file.name}", header("track", file))
    yield from column_promises("tracks of a random walk",
                               header("track", INPUTS / "plane.csv", "--motion", "random-walk"))
    boxes = header("track", INPUTS / "boxes.csv", "--format", "mot")
    yield f"columns in MOTChallenge tracks: {len(boxes)}"
    geojson = json.loads(run(command, "track", INPUTS / "globe.csv", "--format", "geojson"))
    yield from (f"key of GeoJSON: {key}" for key in geojson["features"][0]["properties"])
    with tempfile.TemporaryDirectory() as folder:
        truth = Path(folder, "truth.csv")
        yield from column_promises("simulate", header("simulate", "simple", "--truth", truth))
        yield from column_promises("truth", truth.read_text().splitlines()[0].split(","))
        scores = json.loads(run(command, "evaluate", truth, "--truth", truth, "--cutoff", "2"))
        yield from (f"key of evaluate: {key}" for key in scores)


def listing_promises(listing: str, status: str) -> Iterator[str]:
    """From what `hindsight list` and `hindsight status` print."""
    yield from column_promises("list", listing.splitlines()[0].split())
    yield from (f"key of status: {line.split(':')[0]}" for line in status.splitlines() if line)


def promises(source: Path, programs: Path) -> list[str]:
    with (tempfile.TemporaryDirectory() as folder,
          Service(Path(folder), programs=programs) as server):
        window = server.call("submit", INPUTS / "plane.csv", "--feed", "feed").strip()
        server.call("fetch", window, "--wait")
        listings = listing_promises(server.call("list"), server.call("status", window))
    return sorted({*proto_promises(source), *flag_promises(programs / "hindsight"),
                   *flag_promises(programs / "hindsight-server"),
                   *output_promises(programs / "hindsight"), *listings})
