"""A small picture of a result for notebooks. It is plain SVG, and needs no script or library."""

import html
import math
from collections.abc import Iterator

import numpy as np

from hindsight._tables import Numbers
from hindsight.v1 import result_pb2, window_pb2

_COLOURS = "#1f6fd0 #e8770e #1e9b4b #8a4fd1 #0aa3b5 #d6409f #8c6d1f #3b3fa6 #7da312 #a8433a".split()
_PANEL = np.array([360.0, 300.0])
_CORNER = np.array([64.0, 24.0])
_MOST_TRACKS = 1000
_MOST_POINTS = 20_000
_MOST_LABELS = 40


def _path(track: result_pb2.Track, frame: int, most: int) -> Numbers:
    """Rows of the time, and of the position across and up."""
    places = np.unique(np.linspace(0, len(track.points) - 1, most).astype(int)).tolist()
    rows = np.array([[track.points[i].time, *track.points[i].position] for i in places])
    if frame == window_pb2.FRAME_IMAGE:
        rows[:, 1:3] += rows[:, 3:5] / 2
    return rows[:, [0, 2, 1] if frame == window_pb2.FRAME_GEODETIC else [0, 1, 2]]


def _ticks(low: float, high: float) -> list[float]:
    power = 10 ** math.floor(math.log10((high - low) / 5))
    step = next(power * size for size in (1, 2, 5, 10) if power * size * 5 >= high - low)
    return [step * i for i in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _panel(
    tracks: list[result_pb2.Track], lines: list[Numbers], names: list[str], aspect: float | None
) -> Iterator[str]:
    """`aspect` is the length of a unit across over that of a unit up, and is negative for down."""
    points = np.concatenate(lines)
    middle, span = (points.max(0) + points.min(0)) / 2, 1.1 * np.ptp(points, axis=0)
    scale = _PANEL / np.maximum(span, 1e-9 * np.abs(middle) + 1e-9)
    if aspect:
        scale = min(scale[0] / abs(aspect), scale[1]) * np.array([abs(aspect), np.sign(aspect)])
    scale[1] *= -1
    yield f'<text x="0" y="-8">{names[1]} against {names[0]}</text>'
    width, height = _PANEL
    for axis, half in enumerate(np.abs(_PANEL / scale / 2)):
        for value in _ticks(middle[axis] - half, middle[axis] + half):
            at = (value - middle[axis]) * scale[axis] + _PANEL[axis] / 2
            line = f"M0 {at:.1f}h{width}" if axis else f"M{at:.1f} 0v{height}"
            x, y, anchor = (-5, at + 4, "end") if axis else (at, height + 14, "middle")
            yield (f'<path d="{line}" stroke="#e9ecf1"/>'
                   f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{value:.9g}</text>')
    for track, rows in zip(tracks, lines):
        pixels = (rows - middle) * scale + _PANEL / 2
        colour = _COLOURS[(track.id - 1) % len(_COLOURS)]
        name = html.escape(f"{track.id} {track.identity} {track.class_label}")
        route = " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels)
        x, y = pixels[-1]
        yield (f'<g fill="{colour}"><title>Track {name}</title><polyline points="{route}" '
               f'fill="none" stroke="{colour}"/><circle cx="{x:.1f}" cy="{y:.1f}" r="2"/>')
        if len(tracks) <= _MOST_LABELS:
            yield f'<text x="{x + 4:.1f}" y="{y - 3:.1f}">{track.id}</text>'
        yield "</g>"


def draw(result: result_pb2.Result) -> str:
    """The longest tracks from above, and their first coordinate against time."""
    drawn = (track for track in result.tracks if track.points)
    tracks = sorted(drawn, key=lambda track: -len(track.points))[:_MOST_TRACKS]
    if not tracks:
        return ""
    paths = [_path(track, result.frame, _MOST_POINTS // len(tracks)) for track in tracks]
    start, meridian, latitude = min(rows[0, 0] for rows in paths), *paths[0][0, 1:]
    names, aspect = ["x", "y"], -1.0 if result.frame == window_pb2.FRAME_IMAGE else 1.0
    for rows in paths:
        rows[:, 0] -= start
        if result.frame == window_pb2.FRAME_GEODETIC:
            rows[:, 1] = (rows[:, 1] - meridian + 180) % 360 - 180 + meridian
            names, aspect = ["longitude", "latitude"], max(math.cos(math.radians(latitude)), 0.01)
    panels = (_panel(tracks, [rows[:, 1:] for rows in paths], names, aspect),
              _panel(tracks, [rows[:, :2] for rows in paths], ["time elapsed", names[0]], None))
    width, height = _PANEL + _CORNER + 22
    groups = (f'<g transform="translate({_CORNER[0] + place * width} {_CORNER[1]})">'
              f'{"".join(panel)}</g>' for place, panel in enumerate(panels))
    return (f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {2 * width} {height}" '
            f'style="max-width: {2 * width}px; background: white; font: 11px sans-serif" '
            f'fill="#667085" role="img">{"".join(groups)}</svg>')
