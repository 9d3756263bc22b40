"""The NATS configuration in deploy/, on a real node."""

import json
import re

from services import REPOSITORY, Nats, Service, connect


class NatsClient:
    """Just enough of the protocol for one request at a time."""

    def __init__(self, connection, user, password):
        self.stream = connection.makefile("rwb", buffering=0)
        self.stream.readline()
        login = {"verbose": False, "user": user, "pass": password}
        self.send(f"CONNECT {json.dumps(login)}\r\nSUB _STAGE.replies 1")

    def send(self, text):
        self.stream.write(f"{text}\r\n".encode())

    def receive(self):
        while (heading := self.stream.readline().decode()).startswith(("INFO", "PING")):
            pass
        return heading, self.stream.readline() if heading.startswith("MSG") else None

    def request(self, subject, body=""):
        self.send(f"PUB {subject} _STAGE.replies {len(body)}\r\n{body}")
        return self.receive()


def test_stage_can_use_its_consumer_and_read_nothing_else(tmp_path, line):
    users = (REPOSITORY / "deploy/nats-users.conf").read_text()
    (tmp_path / "login").write_text("hindsight:one")
    with (Nats(tmp_path, settings=users, HINDSIGHT_PASSWORD="one", STAGE_PASSWORD="two") as nats,
          Service(tmp_path, *nats.flags, "--nats-credentials", tmp_path / "login") as server,
          connect(nats.address) as connection):
        id = server.call("submit", *line).strip()
        server.call("fetch", id, "--wait")
        stage = NatsClient(connection, "stage", "two")
        consumer = {"stream_name": "hindsight_ended",
                    "config": {"durable_name": "stage", "ack_policy": "explicit"}}
        _, created = stage.request(
            "$JS.API.CONSUMER.CREATE.hindsight_ended.stage", json.dumps(consumer))
        assert "error" not in json.loads(created)
        heading, status = stage.request("$JS.API.CONSUMER.MSG.NEXT.hindsight_ended.stage")
        assert json.loads(status)["window_id"] == id
        assert stage.request(heading.split()[3], "+ACK")[0].startswith("MSG")

        assert "Violation" in stage.request("$JS.API.STREAM.MSG.GET.hindsight_pieces")[0]
        for subject in "_INBOX.>", "hindsight.live.>":
            stage.send(f"SUB {subject} 2")
            assert "Violation" in stage.receive()[0]
        assert 'User "hindsight"' not in nats.log()


def test_store_has_a_fixed_limit_of_twice_the_retention(tmp_path):
    folder = REPOSITORY / "deploy/kubernetes"
    retention = re.search(r"RETENTION_SIZE: (\d+)GiB", (folder / "settings.yaml").read_text())[1]
    # Debian's NATS is 2.9, which has no sync_interval.
    limit = re.search(r"max_file_store: .*", (folder / "nats.conf").read_text())[0]
    with Nats(tmp_path, limit) as nats:
        assert re.search(rf"Max Storage: +{2 * int(retention)}.00 GB", nats.log())
