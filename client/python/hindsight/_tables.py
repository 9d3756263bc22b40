"""Turns a result's tracks and swaps into DataFrames, with the columns of the command's CSV."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hindsight._columns import Numbers
from hindsight.v1 import model_pb2, result_pb2, window_pb2


def _position_names(result: result_pb2.Result) -> list[str]:
    if result.frame == window_pb2.FRAME_IMAGE:
        return ["x", "y", "w", "h"]
    geodetic = result.frame == window_pb2.FRAME_GEODETIC
    return (["lat", "lon", "alt"] if geodetic else list("xyzw"))[: max(result.dimensions, 2)]


def _velocity_names(result: result_pb2.Result, axes: list[str]) -> list[str]:
    motion = result.model.motion
    if motion.kind == model_pb2.MOTION_CUSTOM:
        return [f"state_{i}" for i in range(math.isqrt(len(motion.custom.transition)))]
    if motion.kind == model_pb2.MOTION_RANDOM_WALK:
        return []
    if result.frame == window_pb2.FRAME_IMAGE:
        return ["vx", "vy"]
    return [("v_" if result.frame == window_pb2.FRAME_GEODETIC else "v") + axis for axis in axes]


def _matrix(rows: Sequence[Any], width: int) -> Numbers:
    values = np.full((len(rows), width), np.nan)
    for place, row in enumerate(rows):
        values[place, : len(row)] = row[:]
    return values


def _ids(messages: Iterable[Any], field: str) -> Any:
    values = [getattr(item, field) if item.HasField(field) else None for item in messages]
    return pd.array(values, dtype="Int64")


def _times(items: Sequence[Any], labelled: bool) -> pd.Series:
    if labelled and items and all(item.time_label for item in items):
        return pd.Series([item.time_label for item in items])
    return pd.Series([item.time for item in items], dtype=float)


def tracks_table(result: result_pb2.Result, labelled: bool) -> pd.DataFrame:
    """`labelled` asks for times as their source wrote them, where the result has those."""
    points = [point for track in result.tracks for point in track.points]
    lengths = [len(track.points) for track in result.tracks]
    names = _position_names(result)
    geodetic = result.frame == window_pb2.FRAME_GEODETIC
    axes = ["east", "north", "up"][: len(names)] if geodetic else names
    velocities = _velocity_names(result, axes)
    size = len(axes) + len(velocities)
    covariances = _matrix([point.covariance for point in points], size * size)
    sigmas = np.sqrt(np.maximum(covariances[:, :: size + 1], 0)).T
    links = [point.link for point in points]
    linked = [point.HasField("link") for point in points]
    confidences = [t.confidence if t.HasField("confidence") else np.nan for t in result.tracks]
    return pd.DataFrame({
        "track": np.array([track.id for track in result.tracks], dtype=np.int64).repeat(lengths),
        "time": _times(points, labelled),
        **dict(zip(names, _matrix([point.position for point in points], len(names)).T)),
        "detection": _ids(points, "detection"),
        **dict(zip(velocities, _matrix([point.velocity for point in points], len(velocities)).T)),
        **{f"sigma_{axis}": sigma for axis, sigma in zip(axes, sigmas)},
        "cov_east_north" if geodetic else "cov_xy": covariances[:, 1],
        **{f"sigma_{name}": sigma for name, sigma in zip(velocities, sigmas[len(axes):])},
        "track_confidence": np.array(confidences, dtype=float).repeat(lengths),
        "link_confidence": np.where(linked, [link.confidence for link in links], np.nan),
        "rival_detection": _ids(links, "rival_detection"),
    })


def swaps_table(result: result_pb2.Result, labelled: bool) -> pd.DataFrame:
    swaps = list(result.possible_swaps)
    names = _position_names(result)
    return pd.DataFrame({
        "first_track": np.array([swap.first_track for swap in swaps], dtype=np.int64),
        "second_track": np.array([swap.second_track for swap in swaps], dtype=np.int64),
        "time": _times(swaps, labelled),
        **dict(zip(names, _matrix([swap.position for swap in swaps], len(names)).T)),
        "credibility": np.array([swap.credibility for swap in swaps], dtype=float),
    })
