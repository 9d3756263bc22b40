"""The compiled part, from native/. Bytes are the API's messages, and bad input is a ValueError."""

from collections.abc import Callable, Sequence

class ReadOptions:
    """A choice is given by its place among the values of the command's flag."""

    def __init__(
        self,
        columns: dict[str, str],
        strict: bool,
        time_unit: str,
        decimal: int | None,
        date_order: int | None,
        angles: int | None,
    ) -> None: ...

class Window:
    @property
    def recording(self) -> str | None: ...
    def append(self, window: bytes, continues_scan: bool, /) -> None: ...
    def parts(self) -> list[bytes]: ...
    def row_of(self, scan: int, detection: int | None, /) -> int | None: ...
    def rows_of_times(self) -> dict[str, int]: ...
    def counts(self) -> tuple[int, int]:
        """Of scans, and of detections."""

def check_names(names: list[str], options: ReadOptions, /) -> None: ...
def time_columns(names: list[str], options: ReadOptions, /) -> list[int]:
    """The places of the columns that may turn out to hold the time."""

def read_csv(
    next_piece: Callable[[], bytes], first_line: int, options: ReadOptions, by_recording: bool, /
) -> tuple[list[Window], list[bytes]]:
    """The windows, and the warnings. Each row must be one line, and an empty piece ends them."""

def smooth(window: Window, options: bytes, on_progress: Callable[[bytes], None], /) -> list[bytes]:
    """The pages of the result."""

def report(
    title: str,
    window: Window,
    result: bytes,
    backgrounds: Sequence[bytes],
    extent: Sequence[float],
    video_start: float | None,
    video_rate: float | None,
    /,
) -> tuple[bytes, bytes]:
    """The page, and why a background is not on it."""
