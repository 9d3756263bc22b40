"""Reads a DataFrame of detections into arrays, with NaN for what a row does not say."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hindsight._columns import Columns, Numbers
from hindsight._times import Times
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
    if "range" not in columns:
        columns.require("x")
    return window_pb2.FRAME_GEODETIC if "sensor_lat" in columns else window_pb2.FRAME_CARTESIAN


def _deviations(columns: Columns, *roles: str) -> Numbers:
    sigmas = columns.numbers(*roles)
    if (sigmas <= 0).any():
        columns.refuse((sigmas <= 0).any(axis=1), "a standard deviation must be positive")
    return sigmas


def _covariances(columns: Columns, polar: Any, sizes: Any) -> dict[int, list[float]]:
    """Row-major matrices, for the rows that give any part of one."""
    if not any(role.startswith(("sigma", "cov")) for role in columns):
        return {}
    sigmas = _deviations(columns, "sigma_x", "sigma_y", "sigma_z")
    sigmas = np.where(np.isnan(sigmas), _deviations(columns, "sigma"), sigmas)
    sigmas[polar] = _deviations(columns, *(f"sigma_{role}" for role in _POLAR))[polar]
    roles = ("cov_" + "".join(sorted(row + column)) for row in "xyz" for column in "xyz")
    matrices = columns.numbers(*roles).reshape(-1, 3, 3)
    matrices[polar] = np.nan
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


class Detections:
    """A row with a time and no position is an empty scan."""

    def __init__(self, table: pd.DataFrame, chosen: Mapping[str, Hashable | None]) -> None:
        columns = Columns(table, chosen)
        self.times = Times(columns)
        self.frame = _choose_frame(columns, chosen)
        roles = _POSITIONS[self.frame]
        boxes = self.frame == window_pb2.FRAME_IMAGE
        self.values = columns.vectors(roles, least=4 if boxes else 2)
        self.polar = np.zeros(len(table), dtype=bool)
        if not boxes and ("azimuth_deg" in columns or roles[0] not in columns):
            ranges = columns.vectors(_POLAR)
            self.polar = np.isnan(self.values[:, 0]) & ~np.isnan(ranges[:, 0])
            self.values[self.polar] = ranges[self.polar]
        self.sizes = (~np.isnan(self.values)).sum(axis=1)
        self.covariances = {} if boxes else _covariances(columns, self.polar, self.sizes)
        self.scores = columns.numbers("score")[:, 0]
        self.range_rates = np.where(self.polar, columns.numbers("range_rate")[:, 0], np.nan)

        self.sensors = np.full(len(table), "", dtype=object)
        if "sensor" in columns:
            named = columns["sensor"].notna().to_numpy()
            self.sensors[named] = columns["sensor"][named].astype(str).to_numpy()
        self.sensor_positions = columns.vectors([f"sensor_{role}" for role in roles[:3]])
        self.sensor_velocities = columns.vectors(["sensor_vx", "sensor_vy", "sensor_vz"])
        # A row without a detection does not show what its sensor measures, but its others do.
        self.polar |= (self.sizes == 0) & np.isin(self.sensors, list(set(self.sensors[self.polar])))
