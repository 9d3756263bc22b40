"""Gathers rows into scans, and scans into the messages of an upload."""

import math
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hindsight._errors import ReadingWarning, warn
from hindsight._plain.detections import Detections
from hindsight._source import Source
from hindsight._tables import Numbers
from hindsight.v1 import window_pb2
from hindsight.v1.tracking_service_pb2 import UploadWindowRequest

_PART_BYTES = 1_000_000

# The most that a scan takes, or a detection without its attributes.
_ITEM_BYTES = 150


def _known(values: Numbers) -> list[float]:
    return [value for value in values.tolist() if not math.isnan(value)]


def _rows_of_scans(detections: Detections) -> list[Any]:
    """Scans come in the order of their first rows."""
    arrays = (detections.times.numbers, detections.sensors, detections.measurements,
              *detections.sensor_positions.T, *detections.sensor_velocities.T)
    keys = pd.DataFrame({place: pd.factorize(array)[0] for place, array in enumerate(arrays)})
    return sorted(keys.groupby(list(keys)).indices.values(), key=lambda rows: int(rows[0]))


def _most_bytes(attribute: Any) -> int:
    if attribute.dtype == object:
        return 4 + max((len(text.encode()) for text in attribute), default=0)
    return 4 + 8 * int(math.prod(attribute.shape[1:]))


class PlainWindow:
    recording = None

    def __init__(self, detections: Detections) -> None:
        self._parts: list[bytes] = []
        self._first_rows: list[int] = []
        self._detection_rows: list[Any] = []
        self._detections = detections
        self._part = UploadWindowRequest()
        self._part.window.frame = detections.frame
        self._items = 0
        item_bytes = _ITEM_BYTES + sum(map(_most_bytes, detections.attributes.values()))
        self._items_in_part = max(_PART_BYTES // item_bytes, 1)
        for heading, rows in self._scans():
            self._add_scan(heading, rows)
        self._part.last = True
        self._flush()

    def parts(self) -> list[bytes]:
        return list(self._parts)

    def row_of(self, scan: int, detection: int | None, /) -> int | None:
        if scan >= len(self._first_rows):
            return None
        if detection is None:
            return int(self._first_rows[scan])
        return int(self._detection_rows[scan][detection])

    def rows_of_times(self) -> dict[str, int]:
        return self._detections.times.rows_of_labels

    def _scans(self) -> Iterator[tuple[dict[str, Any], Any]]:
        source = self._detections
        for rows in _rows_of_scans(source):
            row = rows[0]
            self._first_rows.append(row)
            self._detection_rows.append(rows[source.sizes[rows] > 0])
            heading = {
                "time": source.times.numbers[row],
                "time_label": source.times.labels[source.times.numbers[row]],
                "sensor": source.sensors[row],
                "measurement": int(source.measurements[row]),
                "sensor_position": _known(source.sensor_positions[row]),
                "sensor_velocity": _known(source.sensor_velocities[row]),
            }
            yield heading, self._detection_rows[-1]
        if source.frame != window_pb2.FRAME_IMAGE:
            return
        for sensor, times in pd.Series(source.times.numbers).groupby(source.sensors):
            for time in source.times.empty_frames(times.to_numpy()):
                heading = {"time": time, "sensor": sensor, "measurement": "MEASUREMENT_POSITION"}
                yield heading, np.empty(0, dtype=int)

    def _flush(self) -> None:
        self._parts.append(self._part.SerializeToString())
        self._part, self._items = UploadWindowRequest(), 0

    def _add_scan(self, heading: dict[str, Any], rows: Any) -> None:
        source = self._detections
        for start in range(0, max(len(rows), 1), self._items_in_part):
            some = rows[start:start + self._items_in_part]
            if start > 0 or self._items + len(some) > self._items_in_part:
                self._flush()
                self._part.continues_scan = start > 0
            self._items += len(some) + 1
            add = self._part.window.scans.add(**heading).detections.add
            lists = (array[some].tolist() for array in (source.values, source.sizes))
            added = [add(id=row, values=values[:size], covariance=source.covariances.get(row))
                     for row, values, size in zip(some.tolist(), *lists)]
            for field, attribute in source.attributes.items():
                for detection, value in zip(added, attribute[some]):
                    if attribute.ndim > 1:
                        getattr(detection, field).extend(_known(value))
                    elif pd.notna(value):
                        setattr(detection, field, value)


def read_plain(table: pd.DataFrame, roles: Mapping[str, Hashable | None]) -> Source:
    detections = Detections(table, roles)
    if detections.unused:
        warn(f"columns not used: {detections.unused}; without its compiled part, the package reads "
             "fewer names than the command does", ReadingWarning)
    return Source(PlainWindow(detections), table.index, detections.times.column)
