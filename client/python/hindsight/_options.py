"""The keywords, and the API's Options that they stand for."""

import difflib
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Literal, TypedDict, cast

from google.protobuf import json_format

from hindsight._errors import InvalidArgumentError
from hindsight.v1 import options_pb2

PerSensor = float | Mapping[str, float]


class Reading(TypedDict, total=False):
    """What a table does not say itself, under the names of the command's flags."""

    strict: bool
    group_by: Hashable | list[Hashable]
    time_unit: Literal["ns", "us", "ms", "s", "min", "h", "d"]
    decimal: Literal["point", "comma"]
    date_order: Literal["dmy", "mdy", "ymd"]
    angles: Literal["degrees", "radians"]


class Options(Reading, total=False):
    """How to track, under the names of the command's flags. What is left out is estimated.

    A sensor's value is one number for all sensors, or a mapping from their names. `model`,
    `warm_start` and `chain` hold the API's Model and ChainOptions as in JSON, and the other
    keywords override them.
    """

    model: Mapping[str, Any]
    warm_start: Mapping[str, Any]
    motion: Literal["constant-velocity", "random-walk", "constant-acceleration", "coordinated-turn"]
    reporting: Literal["scans", "asynchronous"]
    acceleration: float
    speed: float
    diffusion: float
    birth: float
    death: float
    noise: PerSensor
    range_noise: PerSensor
    azimuth_noise: PerSensor
    miss: PerSensor
    false_alarm: PerSensor
    false_alarm_density: PerSensor
    max_range: PerSensor
    position_offset: Sequence[float] | Mapping[str, Sequence[float]]
    range_offset: PerSensor
    azimuth_offset: PerSensor
    time_offset: PerSensor
    reference_sensor: str
    search: Literal["auto", "hisp", "mcmcda"]
    chain: Mapping[str, float]
    seed: int
    threads: int
    time_limit: float
    max_iterations: int
    min_confidence: float
    min_link_confidence: float
    min_score: float


# Where each keyword goes, unless it is a field of the same name.
_PATHS = {
    "motion": "model.motion.kind",
    "reporting": "model.reporting",
    "acceleration": "model.motion.acceleration",
    "speed": "model.motion.speed",
    "diffusion": "model.motion.diffusion",
    "birth": "model.birth_credibility",
    "death": "model.death_credibility",
    "reference_sensor": "model.reference_sensor",
    "time_limit": "time_limit_seconds",
}
_SENSOR_PATHS = {
    "noise": "noise",
    "range_noise": "range_noise",
    "azimuth_noise": "azimuth_noise_deg",
    "miss": "miss_credibility",
    "false_alarm": "false_alarm_credibility",
    "false_alarm_density": "false_alarm_density",
    "max_range": "coverage.max_range",
    "position_offset": "offset",
    "range_offset": "offset.range",
    "azimuth_offset": "offset.azimuth_deg",
    "time_offset": "offset.time",
}
_ENUMS = ("motion", "reporting", "search")


def _set(message: Any, path: str, value: Any) -> None:
    *parents, field = path.split(".")
    for parent in parents:
        message = getattr(message, parent)
    enum = message.DESCRIPTOR.fields_by_name[field].enum_type
    setattr(message, field, enum.values_by_name[value].number if enum else value)


def _set_for_sensor(sensor: Any, path: str, value: Any) -> None:
    if path.startswith("offset"):
        # An offset that is given is no estimate.
        sensor.ClearField("offset_uncertainty")
    if path == "offset":
        sensor.offset.x, sensor.offset.y = value
    else:
        _set(sensor, path, value)


def place_of_choice(options: Mapping[str, Any], name: str) -> int | None:
    """The place of a keyword's value among those that it may have."""
    choices, value = Options.__annotations__[name].__args__, options.get(name)
    if value is not None and value not in choices:
        raise InvalidArgumentError(f"{name}: {value!r} is not one of {', '.join(choices)}")
    return None if value is None else int(choices.index(value))


def _apply(message: options_pb2.Options, name: str, value: Any) -> None:
    if name in ("model", "warm_start", "chain"):
        if isinstance(value, str):
            raise TypeError("it must be a mapping; read a saved one with json.load()")
        json_format.ParseDict(dict(value), getattr(message, name))
    elif name in _ENUMS:
        _set(message, _PATHS.get(name, name), f"{name}_{value}".upper().replace("-", "_"))
        # Left unset, a random walk would be looked for on top.
        if value == "constant-velocity" and not message.model.motion.HasField("diffusion"):
            message.model.motion.diffusion = 0
    elif name not in _SENSOR_PATHS:
        _set(message, _PATHS.get(name, name), value)
    elif isinstance(value, Mapping):
        for sensor, number in value.items():
            _set_for_sensor(message.model.sensors[str(sensor)], _SENSOR_PATHS[name], number)
    else:
        # A value for all sensors also replaces each one's own in `model`.
        for sensor in (message.model.all_sensors, *message.model.sensors.values()):
            _set_for_sensor(sensor, _SENSOR_PATHS[name], value)


def split_options(options: Mapping[str, Any]) -> tuple[options_pb2.Options, Reading]:
    message = options_pb2.Options()
    reading = {name: options[name] for name in options if name in Reading.__annotations__}
    for name in sorted(options.keys() - reading.keys(), key=lambda name: name != "model"):
        if name not in Options.__annotations__:
            near = difflib.get_close_matches(name, Options.__annotations__, n=1)
            raise TypeError(f"there is no option {name!r}" + (f"; try {near[0]!r}" if near else ""))
        if name in _ENUMS:
            place_of_choice(options, name)
        try:
            if options[name] is not None:
                _apply(message, name, options[name])
        except (TypeError, ValueError, json_format.ParseError) as error:
            raise InvalidArgumentError(f"{name}: {error}") from None
    return message, cast(Reading, reading)
