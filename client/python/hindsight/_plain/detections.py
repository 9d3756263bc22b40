"""Reads a DataFrame of detections into arrays, with NaN for what a row does not say."""

import re
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hindsight._plain.columns import Columns
from hindsight._plain.times import Times
from hindsight._tables import Numbers
from hindsight.v1 import window_pb2

_POLAR = ["range", "azimuth_deg", "elevation_deg"]
_POSITIONS = {
    window_pb2.FRAME_CARTESIAN: ["x", "y", "z"],
    window_pb2.FRAME_GEODETIC: ["lat", "lon", "alt"],
    window_pb2.FRAME_IMAGE: ["left", "top", "width", "height"],
}


def _choose_frame(columns: Columns, chosen: Mapping[str, Hashable | None]) -> window_pb2.Frame:
    present = [frame for frame, roles in _POSITIONS.items() if roles[0] in columns]
    if present:
        return min(present, key=lambda frame: _POSITIONS[frame][0] not in chosen)
    if "range" not in columns and "azimuth_deg" not in columns:
        columns.require("x")
    return window_pb2.FRAME_GEODETIC if "sensor_lat" in columns else window_pb2.FRAME_CARTESIAN


def _deviations(columns: Columns, *roles: str) -> Numbers:
    sigmas = columns.numbers(*roles)
    if (sigmas <= 0).any():
        columns.refuse((sigmas <= 0).any(axis=1), "a standard deviation must be positive")
    return sigmas


def _covariances(columns: Columns, polar: Any, bearing: Any, sizes: Any) -> dict[int, list[float]]:
    """Row-major matrices, for the rows that give any part of one."""
    if not any(role.startswith(("sigma", "cov")) for role in columns):
        return {}
    sigmas = _deviations(columns, "sigma_x", "sigma_y", "sigma_z")
    sigmas = np.where(np.isnan(sigmas), _deviations(columns, "sigma"), sigmas)
    sigmas[polar] = _deviations(columns, *(f"sigma_{role}" for role in _POLAR))[polar]
    sigmas[bearing, :2] = _deviations(columns, *(f"sigma_{role}" for role in _POLAR[1:]))[bearing]
    roles = ("cov_" + "".join(sorted(row + column)) for row in "xyz" for column in "xyz")
    matrices = columns.numbers(*roles).reshape(-1, 3, 3)
    matrices[polar | bearing] = np.nan
    variances = matrices.diagonal(axis1=1, axis2=2)
    variances = np.where(np.isnan(variances), sigmas**2, variances)
    matrices[:, range(3), range(3)] = variances
    known = (~np.isnan(variances) & (np.arange(3) < sizes[:, None])).sum(axis=1)
    partial = (known > 0) & (known < sizes)
    if partial.any():
        columns.refuse(partial, "give a standard deviation for each value, or for none")
    matrices = np.nan_to_num(matrices)
    rows = np.flatnonzero(known).tolist()
    return {row: matrices[row, : sizes[row], : sizes[row]].ravel().tolist() for row in rows}


def _attributes(columns: Columns, motionless: Any, sizes: Any) -> dict[str, Any]:
    """For each field of a Detection that has a column: a text, a number or a vector in each row."""
    fields = {field: columns.texts(role)
              for field, role in [("class_label", "class"), ("identity", "identity")]
              if role in columns}
    for texts in fields.values():
        # A column of codes with gaps in it holds floats.
        texts[:] = [re.sub(r"^(\d+)\.0$", r"\1", text.strip()) for text in texts]
    if "score" in columns:
        fields["score"] = columns.numbers("score")[:, 0]
    if "range_rate" in columns and not motionless.all():
        fields["range_rate"] = np.where(motionless, np.nan, columns.numbers("range_rate")[:, 0])
    if "vx" in columns and "vy" in columns and not motionless.all():
        unwanted = motionless[:, None] | (np.arange(3) >= sizes[:, None])
        fields["velocity"] = np.where(unwanted, np.nan, columns.vectors(["vx", "vy", "vz"]))
    if roles := columns.numbered("embedding"):
        fields["embedding"] = columns.vectors(roles, least=len(roles))
    return fields


class Detections:
    """A row with a time and no position is an empty scan."""

    def __init__(self, table: pd.DataFrame, chosen: Mapping[str, Hashable | None]) -> None:
        columns = Columns(table, chosen)
        self.times = Times(columns)
        self.frame = _choose_frame(columns, chosen)
        roles = _POSITIONS[self.frame]
        boxes = self.frame == window_pb2.FRAME_IMAGE
        self.values = columns.vectors(roles, least=4 if boxes else 2)
        polar = bearing = np.zeros(len(table), dtype=bool)
        self.sensors = columns.texts("sensor")
        placed = "sensor" in columns or f"sensor_{roles[0]}" in columns
        if not boxes and (roles[0] not in columns or "azimuth_deg" in columns
                          and (placed or "range" in columns)):
            angles = columns.vectors(_POLAR[1:], least=1)
            columns.require("azimuth_deg")
            ranges = columns.numbers("range")[:, 0]
            unplaced = np.isnan(self.values[:, 0])
            polar = unplaced & ~np.isnan(ranges)
            bearing = unplaced & ~polar & ~np.isnan(angles[:, 0])
            faulty = polar & np.isnan(angles[:, 0]) | bearing & self._shares_sensor_with(polar)
            if faulty.any():
                columns.refuse(faulty, "give all of range, azimuth_deg, or none of them")
            self.values[polar] = np.column_stack([ranges, angles])[polar]
            self.values[bearing, :2] = angles[bearing]
        self.sizes = (~np.isnan(self.values)).sum(axis=1)
        self.covariances = {} if boxes else _covariances(columns, polar, bearing, self.sizes)
        self.attributes = _attributes(columns, boxes | bearing, self.sizes)
        self.sensor_positions = columns.vectors([f"sensor_{role}" for role in roles[:3]])
        self.sensor_velocities = columns.vectors(["sensor_vx", "sensor_vy", "sensor_vz"])
        # A row without a detection does not show what its sensor measures, but its others do.
        empty = self.sizes == 0
        kinds = [rows | empty & self._shares_sensor_with(rows) for rows in (polar, bearing)]
        self.measurements = np.select(
            kinds, [window_pb2.MEASUREMENT_POLAR, window_pb2.MEASUREMENT_BEARING],
            window_pb2.MEASUREMENT_POSITION)
        self.unused = columns.unused()

    def _shares_sensor_with(self, rows: Any) -> Any:
        return np.isin(self.sensors, list(set(self.sensors[rows])))
