"""The alerting rules and the autoscaler's query, under promtool."""

import json
import re
import urllib.request

import pytest

from programs import eventually, run
from services import REPOSITORY, Service

RULES = REPOSITORY / "deploy/monitoring/alerts.yaml"
AUTOSCALING = REPOSITORY / "deploy/kubernetes/autoscaling.yaml"
REFUSALS = 'hindsight_calls_total{code="RESOURCE_EXHAUSTED",method="UploadWindow"}'

# One value a minute, in promtool's notation.
WELL = {
    "up": "1x20",
    "hindsight_ready": "1x20",
    "hindsight_storage_full": "0x20",
    "hindsight_storage_damaged": "0x20",
    "hindsight_queued_windows": "5x20",
    "hindsight_refused_connections_total": "3x20",
    'hindsight_windows_total{outcome="failed"}': "2x20",
    REFUSALS: "7x20",
    "hindsight_held_senders": "0x20",
    "hindsight_failed_steps_total": "4x20",
}
DEAD = {"up": "1x5 0x15", "hindsight_ready": "1x5 stale"}
TROUBLES = [
    ({}, []),
    ({'up{job="another"}': "0x20"}, []),
    (DEAD, ["Absent", "Down"]),
    ({**DEAD, 'hindsight_ready{job="second"}': "1x20"}, ["Down"]),
    ({"up": "1x5 stale", "hindsight_ready": "1x5 stale"}, ["Absent"]),
    ({"hindsight_ready": "1x5 0x15"}, ["NotReady"]),
    ({"hindsight_storage_full": "0x5 1x15"}, ["StorageFull"]),
    ({"hindsight_storage_damaged": "0x5 1x15"}, ["StorageDamaged"]),
    ({'hindsight_windows_total{outcome="failed"}': "0x15 1x5"}, ["WindowsFail"]),
    ({"hindsight_queued_windows": "1+5x20"}, ["FallsBehind"]),
    ({"hindsight_held_senders": "0x5 2x15"}, ["HoldsSenders"]),
    ({"hindsight_failed_steps_total": "0+30x20"}, ["StepsFail"]),
    ({REFUSALS: "0+9x20"}, ["RefusesWindows"]),
    ({"hindsight_refused_connections_total": "0+9x20"}, ["RefusesConnections"]),
]


def check(folder, series, query, samples):
    test = {"interval": "1m",
            "input_series": [{"series": name, "values": values} for name, values in series.items()],
            "promql_expr_test": [{"expr": query, "eval_time": "20m", "exp_samples": samples}]}
    (folder / "test.yaml").write_text(json.dumps({"rule_files": [str(RULES)], "tests": [test]}))
    run("promtool", "test", "rules", folder / "test.yaml")


@pytest.mark.parametrize("changes, alerts", TROUBLES)
def test_just_the_right_alerts_fire(tmp_path, changes, alerts):
    check(tmp_path, {**WELL, **changes}, 'count by (alertname) (ALERTS{alertstate="firing"})',
          [{"labels": f'{{alertname="Hindsight{name}"}}', "value": 1} for name in alerts])


def test_autoscaler_counts_a_waiting_feed_once(tmp_path):
    query = re.search(r"query: >-\n(.*\n.*)", AUTOSCALING.read_text())[1]
    series = {f'hindsight_{name}_windows{{namespace="hindsight",pod="{pod}"}}': f"{count}x20"
              for name, count in {"queued": 99, "runnable": 1, "running": 3}.items()
              for pod in "ab"}
    check(tmp_path, series, query, [{"labels": "{}", "value": 7}])


def test_server_exports_every_metric_that_they_use(tmp_path):
    used = set(re.findall(r"hindsight_\w+", RULES.read_text() + AUTOSCALING.read_text()))
    with Service(tmp_path, "--metrics-listen", "127.0.0.1:0") as server:
        eventually(server.passes)
        server.windows()
        port = server.await_log(r'"metrics_port":(\d+)')[1]
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        page = direct.open(f"http://127.0.0.1:{port}/metrics").read().decode()
    assert used <= set(re.findall(r"^hindsight_\w+", page, re.MULTILINE))
