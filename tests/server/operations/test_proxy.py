import subprocess

import grpc
import pytest

from programs import COMMAND, eventually, run
from services import REPOSITORY, Daemon, Service, free_address, system_program


def test_shipped_proxy_passes_ordinary_calls_and_no_others(tmp_path, line):
    key, certificate, both = (tmp_path / name for name in ("key", "certificate", "both"))
    run("openssl", "req", "-x509", "-nodes", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
        "-subj", "/CN=proxy", "-addext", "subjectAltName=IP:127.0.0.1",
        "-keyout", key, "-out", certificate)
    both.write_text(certificate.read_text() + key.read_text())
    (tmp_path / "tokens").write_text("ann secret\n")
    address = free_address()
    command = [system_program("haproxy"), "-db", "-f", REPOSITORY / "deploy/haproxy.cfg"]
    with (Service(tmp_path, "--tokens-file", tmp_path / "tokens") as server,
          Daemon(command, tmp_path / "proxy.log", PROXY_LISTEN=address, PROXY_CERTIFICATE=str(both),
                 HINDSIGHT_SERVER=server.address) as proxy):
        through = ("--server", address, "--tls-ca", certificate)

        def complaint(*arguments):
            return subprocess.run(
                [COMMAND, *arguments, *through], capture_output=True, text=True).stderr

        eventually(lambda: "token is required" in complaint("list") or proxy.process.poll())
        assert proxy.process.poll() is None, proxy.log()
        token = ("--token", "secret")
        # It takes several messages each way.
        long = tmp_path / "long.csv"
        long.write_text("time,x,y\n" + "".join(f"{t},{t},0\n" for t in range(30_000)))
        id = run(COMMAND, "submit", long, *line[1:], *through, *token).strip()
        tracks = run(COMMAND, "fetch", id, "--wait", *through, *token)
        assert tracks == server.call("fetch", id, *token)
        run(COMMAND, "delete", id, *through, *token)
        assert "there is no window" in complaint("status", id, *token)

        trust = grpc.ssl_channel_credentials(certificate.read_bytes())
        with grpc.secure_channel(address, trust, [("grpc.enable_http_proxy", 0)]) as channel:
            health = channel.unary_unary("/grpc.health.v1.Health/Check")
            assert health(b"") == b"\x08\x01"
            with pytest.raises(grpc.RpcError, match="413"):
                health(b"", metadata=[("padding", "x" * 5000)])
            with pytest.raises(grpc.RpcError, match="403"):
                channel.unary_unary("/another.Service/Method")(b"")
