"""Reads a DataFrame of detections: the command's own reader is given it as CSV."""

import re
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from hindsight import _compiled
from hindsight._errors import InvalidArgumentError, ReadingWarning, warn
from hindsight._options import Reading, place_of_choice
from hindsight._plain.window import read_plain
from hindsight._source import Source

Roles = Mapping[str, Hashable | None]

_CELLS_IN_PIECE = 200_000


def _one_line(text: str) -> str:
    return re.sub(r"[\r\n\0]", " ", text)


def _name(label: Hashable) -> str:
    if isinstance(label, tuple):
        return "_".join(filter(None, map(_name, label)))
    return _one_line(label).strip() if isinstance(label, str) else f"column {label}"


def _text(value: Any) -> str:
    if isinstance(value, (list, tuple, np.ndarray)):
        return " ".join(map(str, value))
    return _one_line(value.decode(errors="replace") if isinstance(value, bytes) else str(value))


def _cells(column: pd.Series) -> Any:
    """What is to be written for a column. Only numbers are left to pandas."""
    if types.is_timedelta64_dtype(column):
        return (column / pd.Timedelta(seconds=1)).array
    if types.is_numeric_dtype(column):
        return column.array
    if types.is_datetime64_any_dtype(column):
        codes, moments = pd.factorize(column)
        return np.array([*(moment.isoformat() for moment in moments), ""], dtype=object)[codes]
    return column.astype(object).map(_text, na_action="ignore").array


def _csv(columns: list[pd.Series], names: list[str] | None) -> Iterator[bytes]:
    table = pd.DataFrame({place: _cells(column) for place, column in enumerate(columns)})
    step = _CELLS_IN_PIECE // max(len(columns), 1) + 1
    for start in range(0, max(len(table), 1), step):
        header = names if names and start == 0 else False
        yield table[start:start + step].to_csv(index=False, header=header).encode(errors="replace")


def _in_python_terms(message: str, index: pd.Index, first_line: int) -> str:
    """Turns lines into rows, and flags into keywords. Quoted cells stay as they are."""
    def replace(found: re.Match[str]) -> str:
        if found["line"]:
            row = int(found["line"]) - first_line
            return f"row {index[row]}" if 0 <= row < len(index) else "the header"
        if found["role"]:
            role = "ROLE" if found["role"] == "ROLE" else repr(found["role"])
            return f"columns={{{role}: {found['name'] or None}}}"
        if found["flag"]:
            return found["flag"].replace("-", "_").replace("column", "columns") + "="
        return found[0]

    pattern = (r'"[^"]*"|\bline (?P<line>\d+)|--column (?P<role>\w+)=(?P<name>[^\s;]*)'
               r"|--(?P<flag>[a-z-]+)")
    return re.sub(pattern, replace, message)


def _columns(table: pd.DataFrame) -> list[pd.Series]:
    """Named levels of the index count as columns, unless a real one has that name."""
    levels = [pd.Series(table.index.get_level_values(level))
              for level, name in enumerate(table.index.names)
              if name is not None and name not in table.columns]
    return [table.iloc[:, place] for place in range(table.shape[1])] + levels


def _time_column(candidates: list[pd.Series], rows_of_times: dict[str, int]) -> pd.Series | None:
    """The one whose cells are the labels. Beside a coarse clock, that may be the frame number."""
    labels, rows = list(rows_of_times)[:20], list(rows_of_times.values())[:20]
    for column in candidates:
        cells = b"".join(_csv([column.take(rows)], None)).decode().splitlines()
        if [cell.strip('" ') for cell in cells] == labels:
            return column
    return None


def _read_as_csv(table: pd.DataFrame, roles: Roles, reading: Reading, split: bool) -> list[Source]:
    from hindsight import _native

    chosen = {role: "" if name is None else _name(name) for role, name in roles.items()}
    if (group := reading.get("group_by")) is not None:
        chosen["recording"] = ",".join(map(_name, group if isinstance(group, list) else [group]))
    places = (place_of_choice(reading, name) for name in ("decimal", "date_order", "angles"))
    options = _native.ReadOptions(
        chosen, bool(reading.get("strict")), reading.get("time_unit") or "", *places)
    columns = _columns(table)
    names = [_name(column.name) for column in columns]
    # As pandas reads a MOTChallenge file, which has no header.
    headless = not chosen and len(names) >= 6 and list(table.columns) == list(range(len(names)))
    first_line = 1 if headless else 2
    try:
        if isinstance(table.index, (pd.DatetimeIndex, pd.TimedeltaIndex)):
            if not headless and not _native.time_columns(names, options):
                columns, names = [*columns, pd.Series(table.index)], [*names, "time"]
        if not headless:
            _native.check_names(names, options)
        pieces = _csv(columns, None if headless else names)
        windows, notes = _native.read_csv(lambda: next(pieces, b""), first_line, options, split)
    except ValueError as error:
        raise InvalidArgumentError(_in_python_terms(str(error), table.index, first_line)) from None
    for note in notes:
        text = note.decode(errors="replace")
        warn(_in_python_terms(text, table.index, first_line), ReadingWarning)
    clocks = [columns[place].copy()
              for place in ([0] if headless else _native.time_columns(names, options))]
    return [Source(window, table.index, _time_column(clocks, window.rows_of_times()))
            for window in windows]


def read(table: pd.DataFrame, roles: Roles | None, reading: Reading, split: bool) -> list[Source]:
    """One window or, with `split`, one for each recording."""
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"the detections must be a pandas DataFrame, not {type(table).__name__}")
    if _compiled.has_smoother():
        return _read_as_csv(table, roles or {}, reading, split)
    for name, value in reading.items():
        if value is not None and (name, value) != ("strict", True):
            _compiled.require(f"{name}=")
    return [read_plain(table, roles or {})]
