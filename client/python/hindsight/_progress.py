"""The progress bar."""

import sys

from tqdm.auto import tqdm

from hindsight._status import Status


class ProgressBar:
    def __init__(self, wanted: bool | None) -> None:
        """None shows it on a terminal and in a notebook."""
        if wanted is None:
            wanted = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self.shown = wanted
        layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
        self._bar = tqdm(desc="waiting", total=1, bar_format=layout, disable=not wanted)

    def show(self, status: Status) -> None:
        if not self.shown:
            return
        stages = {"queued": f"queued, at place {status.queue_position}", "running": status.phase}
        self._bar.n = 1 if status.state == "succeeded" else status.fraction_done
        self._bar.set_description_str(stages.get(status.state, status.state), refresh=False)
        self._bar.set_postfix_str(f"log gain {status.best_log_gain:.1f}")

    def close(self) -> None:
        self._bar.close()
