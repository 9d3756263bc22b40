"""Turns keywords into the API's Options."""

import difflib
from collections.abc import Mapping
from typing import Any, Literal, TypedDict

from google.protobuf import json_format

from hindsight._errors import InvalidArgumentError
from hindsight.v1 import options_pb2

PerSensor = float | Mapping[str, float]


class Options(TypedDict, total=False):
    """How to track, under the names of the command's flags. What is left out is estimated.

    A sensor's value is one number for all sensors, or a mapping from their names. `model` and
    `chain` hold the API's Model and ChainOptions as in JSON, and the other keywords override them.
    """

    model: Mapping[str, Any]
    motion: Literal["constant-velocity", "random-walk", "constant-acceleration", "coordinated-turn"]
    reporting: Literal["scans", "asynchronous"]
    acceleration: float
    speed: float
    birth: float
    death: float
    noise: PerSensor
    range_noise: PerSensor
    azimuth_noise: PerSensor
    miss: PerSensor
    false_alarm: PerSensor
    false_alarm_density: PerSensor
    max_range: PerSensor
    search: Literal["auto", "hisp", "mcmcda"]
    chain: Mapping[str, float]
    seed: int
    threads: int
    time_limit: float
    max_iterations: int
    min_confidence: float


# Where each keyword goes, unless it is a field of the same name.
_PATHS = {
    "motion": "model.motion.kind",
    "reporting": "model.reporting",
    "acceleration": "model.motion.acceleration",
    "speed": "model.motion.speed",
    "birth": "model.birth_credibility",
    "death": "model.death_credibility",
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
}
_ENUMS = ("motion", "reporting", "search")


def _set(message: Any, path: str, value: Any) -> None:
    *parents, field = path.split(".")
    for parent in parents:
        message = getattr(message, parent)
    enum = message.DESCRIPTOR.fields_by_name[field].enum_type
    setattr(message, field, enum.values_by_name[value].number if enum else value)


def _apply(message: options_pb2.Options, name: str, value: Any) -> None:
    if name in ("model", "chain"):
        json_format.ParseDict(dict(value), getattr(message, name))
    elif name in _ENUMS:
        choices = Options.__annotations__[name].__args__
        if value not in choices:
            raise ValueError(f"{value!r} is not one of {', '.join(choices)}")
        _set(message, _PATHS.get(name, name), f"{name}_{value}".upper().replace("-", "_"))
    elif name not in _SENSOR_PATHS:
        _set(message, _PATHS.get(name, name), value)
    elif isinstance(value, Mapping):
        for sensor, number in value.items():
            _set(message.model.sensors[str(sensor)], _SENSOR_PATHS[name], number)
    else:
        # A value for all sensors also replaces each one's own in `model`.
        for sensor in (message.model.all_sensors, *message.model.sensors.values()):
            _set(sensor, _SENSOR_PATHS[name], value)


def to_message(options: Mapping[str, Any]) -> options_pb2.Options:
    message = options_pb2.Options()
    for name in sorted(options, key=lambda name: name != "model"):
        if name not in Options.__annotations__:
            near = difflib.get_close_matches(name, Options.__annotations__, n=1)
            raise TypeError(f"there is no option {name!r}" + (f"; try {near[0]!r}" if near else ""))
        try:
            if options[name] is not None:
                _apply(message, name, options[name])
        except (TypeError, ValueError, json_format.ParseError) as error:
            raise InvalidArgumentError(f"{name}: {error}") from None
    return message
