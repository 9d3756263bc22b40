"""Turn paper_benchmark's traces into the plots and tables of docs/paper-experiments.md.

usage: report.py TRACES.csv IMAGE_FOLDER
"""

import csv
import math
import sys
from bisect import bisect_right
from collections import defaultdict
from pathlib import Path
from statistics import mean, median, stdev
from typing import Any

from matplotlib.figure import Figure  # type: ignore[import]

Trace = list[tuple[float, float]]  # CPU seconds, and the best log gain by then.
Settings = dict[str, list[Trace]]
Experiments = dict[tuple[str, str], Settings]  # By name and scene.

SCENES = ("simple", "clutter", "sparse")
SEARCHES = ("auto", "hisp", "mcmcda")
SWEEPS = {
    ("cooling", "simple"): "c",
    ("cooling", "clutter"): "c",
    ("reassignment", "clutter"): "λ_r",
    ("paths", "clutter"): "p̃_c",
}


def read(path: Path) -> Experiments:
    experiments: Experiments = defaultdict(lambda: defaultdict(list))
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            traces = experiments[row["experiment"], row["scene"]][row["setting"]]
            if len(traces) < int(row["repeat"]):
                traces.append([])
            traces[-1].append((float(row["seconds"]), float(row["log_gain"])))
    return experiments


def gain_at(trace: Trace, seconds: float) -> float:
    passed = bisect_right(trace, (seconds, math.inf))
    return trace[passed - 1][1] if passed else 0


def duration(settings: Settings) -> float:
    return max(median(trace[-1][0] for trace in traces) for traces in settings.values())


def time_to(trace: Trace, goal: float) -> float:
    return next((seconds for seconds, gain in trace if gain >= goal), math.inf)


def draw_means(axes: Any, settings: Settings, first_second: float) -> None:
    growth = duration(settings) / first_second
    times = [first_second * growth ** (step / 200) for step in range(201)]
    for name, traces in settings.items():
        if name == "truth":
            truth = mean(trace[-1][1] for trace in traces)
            axes.axhline(truth, color="grey", linestyle="--", linewidth=1, label=name)
        else:
            axes.plot(times, [mean(gain_at(t, at) for t in traces) for at in times], label=name)
    axes.set(xscale="log", xlabel="CPU seconds", ylabel="best log gain")
    axes.grid(alpha=0.3)


def plot(experiments: Experiments, folder: Path) -> None:
    figure = Figure(figsize=(12, 3.6), layout="constrained")
    for axes, scene in zip(figure.subplots(1, 3), SCENES):
        draw_means(axes, experiments["searches", scene], 3e-4)
        axes.set_title(scene)
        axes.legend(loc="lower right")
    figure.savefig(folder / "paper-searches.png", dpi=80)

    figure = Figure(figsize=(10, 6.4), layout="constrained")
    for axes, (key, symbol) in zip(figure.subplots(2, 2).flat, SWEEPS.items()):
        draw_means(axes, experiments[key], duration(experiments[key]) / 20)
        axes.set_title(f"{symbol} on {key[1]}")
        axes.legend(loc="lower right")
    figure.savefig(folder / "paper-sweeps.png", dpi=80)


def print_table(header: list[str], rows: list[list[str]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |")
    print()


def print_searches(experiments: Experiments) -> None:
    gains, times = [], []
    for scene in SCENES:
        settings = experiments["searches", scene]
        finals = {name: [trace[-1][1] for trace in traces] for name, traces in settings.items()}
        limit = f"{duration(settings):.1f} s"
        gains.append([scene, limit, *(f"{mean(finals[n]):.1f}" for n in ("truth", *SEARCHES))])
        goals = [0.95 * max(window) for window in zip(*finals.values())]
        auto, *chains = (median(map(time_to, settings[name], goals)) for name in SEARCHES)
        times.append([scene, f"{auto * 1000:.1f} ms"])
        for seconds in chains:
            if seconds < math.inf:
                times[-1].append(f"{seconds * 1000:.1f} ms ({seconds / auto:.1f}×)")
            else:
                times[-1].append(f"not in {limit} (over {duration(settings) / auto:.0f}×)")
    print_table(["Scene", "Budget", "Truth", *SEARCHES], gains)
    print_table(["Time to 95%", *SEARCHES], times)


def mean_and_error(traces: list[Trace], seconds: float) -> str:
    gains = [gain_at(trace, seconds) for trace in traces]
    return f"{mean(gains):.1f} ± {stdev(gains) / math.sqrt(len(gains)):.1f}"


def print_sweeps(experiments: Experiments) -> None:
    rows = []
    for key, symbol in SWEEPS.items():
        for name, traces in experiments[key].items():
            moments = (duration(experiments[key]) / 8, math.inf)
            gains = [mean_and_error(traces, at) for at in moments]
            rows.append([key[1], f"{symbol} = {name}", *gains])
    print_table(["Scene", "Setting", "After an eighth", "At the end"], rows)


def print_particles(settings: Settings) -> None:
    kalman = settings["kalman"][0][-1][1]
    rows = [
        [name, f"{kalman - traces[0][-1][1]:.2g}", f"{traces[0][-1][0]:.2f}"]
        for name, traces in settings.items()
        if name != "kalman"
    ]
    print_table(["Particles", f"Short of Kalman's {kalman:.1f}", "CPU seconds"], rows)


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    experiments = read(Path(sys.argv[1]))
    plot(experiments, Path(sys.argv[2]))
    print_searches(experiments)
    print_sweeps(experiments)
    print_particles(experiments["particles", "clutter"])


if __name__ == "__main__":
    main()
