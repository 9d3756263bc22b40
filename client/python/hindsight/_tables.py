"""Turns a result into DataFrames, with the columns of the command's CSV."""

import bisect
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hindsight.v1 import model_pb2, result_pb2, window_pb2

Numbers = NDArray[np.float64]

# Gives the times of points, swaps or doubts.
Times = Callable[[Sequence[Any]], pd.Series]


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


def _numbers(messages: Iterable[Any], field: str) -> Numbers:
    return np.array([getattr(item, field) if item.HasField(field) else np.nan for item in messages])


def _doubt_at_each_point(track: result_pb2.Track) -> list[Any]:
    """A doubt goes on the first point at or after its time. Of several there, the worst is kept."""
    doubts: list[Any] = [None] * len(track.points)
    for doubt in reversed(track.identity_doubts):
        place = bisect.bisect_left(track.points, doubt.time, key=lambda point: point.time)
        doubts[min(place, len(doubts) - 1)] = doubt
    return doubts


def tracks_table(result: result_pb2.Result, times: Times) -> pd.DataFrame:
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
    doubts = [doubt for track in result.tracks for doubt in _doubt_at_each_point(track)]
    no_doubt = result_pb2.IdentityDoubt(probability=np.nan)
    doubts = [no_doubt if doubt is None else doubt for doubt in doubts]

    def labels(field: str) -> Any:
        texts = [getattr(track, field) or None for track in result.tracks]
        return pd.array(texts, dtype="string").repeat(lengths)

    return pd.DataFrame({
        "track": np.array([track.id for track in result.tracks], dtype=np.int64).repeat(lengths),
        "time": times(points),
        **dict(zip(names, _matrix([point.position for point in points], len(names)).T)),
        "detection": _ids(points, "detection"),
        **dict(zip(velocities, _matrix([point.velocity for point in points], len(velocities)).T)),
        **{f"sigma_{axis}": sigma for axis, sigma in zip(axes, sigmas)},
        "cov_east_north" if geodetic else "cov_xy": covariances[:, 1],
        **{f"sigma_{name}": sigma for name, sigma in zip(velocities, sigmas[len(axes):])},
        "track_confidence": _numbers(result.tracks, "confidence").repeat(lengths),
        "link_confidence": np.where(linked, [link.confidence for link in links], np.nan),
        "rival_detection": _ids(links, "rival_detection"),
        "identity_confidence": _numbers(result.tracks, "identity_confidence").repeat(lengths),
        "class": labels("class_label"),
        "identity": labels("identity"),
        "extent": _numbers(result.tracks, "extent").repeat(lengths),
        "other_detections": pd.Series([tuple(p.other_detections) for p in points], dtype=object),
        "doubt_probability": np.array([doubt.probability for doubt in doubts], dtype=float),
        "doubt_track": _ids(doubts, "other_track"),
    })


def _places(result: result_pb2.Result, items: Sequence[Any], times: Times) -> dict[str, Any]:
    names = _position_names(result)
    positions = _matrix([item.position for item in items], len(names))
    return {"time": times(items), **dict(zip(names, positions.T))}


def swaps_table(result: result_pb2.Result, times: Times) -> pd.DataFrame:
    swaps = list(result.possible_swaps)
    return pd.DataFrame({
        "first_track": np.array([swap.first_track for swap in swaps], dtype=np.int64),
        "second_track": np.array([swap.second_track for swap in swaps], dtype=np.int64),
        **_places(result, swaps, times),
        "credibility": np.array([swap.credibility for swap in swaps], dtype=float),
    })


def doubts_table(result: result_pb2.Result, times: Times) -> pd.DataFrame:
    doubts = [doubt for track in result.tracks for doubt in track.identity_doubts]
    ids = [track.id for track in result.tracks for _ in track.identity_doubts]
    return pd.DataFrame({
        "track": np.array(ids, dtype=np.int64),
        "other_track": _ids(doubts, "other_track"),
        **_places(result, doubts, times),
        "probability": np.array([doubt.probability for doubt in doubts], dtype=float),
    })
