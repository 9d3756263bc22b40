"""Gathers rows into scans, and scans into the messages of an upload."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from hindsight._columns import Numbers
from hindsight._detections import Detections
from hindsight.v1 import window_pb2
from hindsight.v1.tracking_service_pb2 import UploadWindowRequest

# A scan or a detection takes about 150 bytes at most, so a part stays near 1 MB.
_ITEMS_IN_PART = 7000


def _known(values: Numbers) -> list[float]:
    return [value for value in values.tolist() if not math.isnan(value)]


def _rows_of_scans(detections: Detections) -> list[Any]:
    """Scans come in the order of their first rows."""
    arrays = (detections.times.numbers, detections.sensors, detections.polar,
              *detections.sensor_positions.T, *detections.sensor_velocities.T)
    keys = pd.DataFrame({place: pd.factorize(array)[0] for place, array in enumerate(arrays)})
    return sorted(keys.groupby(list(keys)).indices.values(), key=lambda rows: int(rows[0]))


class Upload:
    """`parts` are the serialised messages. A detection's id is its row's position."""

    def __init__(self, detections: Detections, first: UploadWindowRequest) -> None:
        self.parts: list[bytes] = []
        self._first_rows: list[int] = []
        self._detection_rows: list[Any] = []
        self._detections = detections
        self._part = first
        self._part.window.frame = detections.frame
        self._items = 0
        for heading, rows in self._scans():
            self._add_scan(heading, rows)
        self._part.last = True
        self._flush()

    def row_named_by(self, message: str) -> int | None:
        """The position of the row that the field's path in a server's message points to."""
        path = re.match(r"window\.scans\[(\d+)\](?:\.detections\[(\d+)\])?", message)
        if not path or int(path[1]) >= len(self._first_rows):
            return None
        scan = int(path[1])
        return int(self._detection_rows[scan][int(path[2])] if path[2] else self._first_rows[scan])

    def _scans(self) -> Iterator[tuple[dict[str, Any], Any]]:
        source = self._detections
        labels = source.times.labels()
        for rows in _rows_of_scans(source):
            row = rows[0]
            self._first_rows.append(row)
            self._detection_rows.append(rows[source.sizes[rows] > 0])
            heading = {
                "time": source.times.numbers[row],
                "time_label": labels.get(source.times.numbers[row]),
                "sensor": source.sensors[row],
                "measurement": window_pb2.MEASUREMENT_POLAR if source.polar[row] else None,
                "sensor_position": _known(source.sensor_positions[row]),
                "sensor_velocity": _known(source.sensor_velocities[row]),
            }
            yield heading, self._detection_rows[-1]
        for sensor, times in pd.Series(source.times.numbers).groupby(source.sensors):
            for time in source.times.empty_frames(times.to_numpy()):
                yield {"time": time, "sensor": sensor}, np.empty(0, dtype=int)

    def _flush(self) -> None:
        self.parts.append(self._part.SerializeToString())
        self._part, self._items = UploadWindowRequest(), 0

    def _add_scan(self, heading: dict[str, Any], rows: Any) -> None:
        source = self._detections
        for start in range(0, max(len(rows), 1), _ITEMS_IN_PART):
            some = rows[start:start + _ITEMS_IN_PART]
            if start > 0 or self._items + len(some) > _ITEMS_IN_PART:
                self._flush()
                self._part.continues_scan = start > 0
            self._items += len(some) + 1
            add = self._part.window.scans.add(**heading).detections.add
            arrays = (source.values, source.sizes, source.scores, source.range_rates)
            lists = (array[some].tolist() for array in arrays)
            for row, values, size, score, range_rate in zip(some.tolist(), *lists):
                detection = add(id=row, values=values[:size])
                if not math.isnan(score):
                    detection.score = score
                if not math.isnan(range_rate):
                    detection.range_rate = range_rate
                if row in source.covariances:
                    detection.covariance.extend(source.covariances[row])
