import sqlite3
import struct

from programs import eventually
from services import Service


def test_flipped_bit_is_found_unasked_and_never_served(tmp_path, storage):
    value = struct.pack("<d", 1234.5678)
    for name, x in ("marked", 1234.5678), ("plain", 1):
        (tmp_path / f"{name}.csv").write_text(f"time,x,y\n1,{x},0\n")
    with storage(tmp_path) as flags, Service(tmp_path, *flags) as server:
        for name in "marked", "plain":
            server.call("submit", tmp_path / f"{name}.csv", "--id", name)
            server.call("fetch", name, "--wait")
        server.stop()
    files = [file for file in tmp_path.rglob("*") if file.is_file() and value in file.read_bytes()]
    assert files
    for file in files:
        file.write_bytes(file.read_bytes().replace(value, value[:7] + bytes([value[7] ^ 0x20])))

    with storage(tmp_path) as flags, Service(tmp_path, *flags) as server:
        server.await_log('"window is damaged","window":"marked"')
        eventually(lambda: not server.passes())
        assert server.passes("readiness")
        report = ("--report", tmp_path / "report.html")
        assert "storage:" in server.attempt("fetch", "marked", *report).stderr
        server.call("fetch", "plain", *report)
        server.call("delete", "marked")
        eventually(server.passes)


def test_corrupt_table_fails_the_health_check(tmp_path, line):
    with Service(tmp_path) as server:
        server.call("fetch", server.call("submit", *line).strip(), "--wait")
        server.stop()
    file = tmp_path / "data/hindsight.db"
    database = sqlite3.connect(file)
    start, = database.execute("SELECT (rootpage - 1) * page_size FROM sqlite_schema, "
                              "pragma_page_size WHERE name = 'result_pages'").fetchone()
    database.close()
    with file.open("r+b") as stored:
        stored.seek(start)
        stored.write(b"\xff" * 100)
    with Service(tmp_path) as server:
        server.await_log("storage is failing.*damaged")
        assert not server.passes()
