"""What can go wrong, by what a caller can do about it."""

import sys
import warnings

import grpc


class HindsightError(Exception):
    """The text is the server's own message, and `code` the name of the gRPC status."""

    code = "UNKNOWN"


class InvalidArgumentError(HindsightError, ValueError):
    """The detections or the options were refused, here or by the server."""

    code = "INVALID_ARGUMENT"


class NotFoundError(HindsightError, LookupError):
    """This caller has no such window or feed."""

    code = "NOT_FOUND"


class AlreadyExistsError(HindsightError):
    """The id belongs to a window with other content."""

    code = "ALREADY_EXISTS"


class AuthenticationError(HindsightError):
    """The token or the certificate is missing or wrong."""

    code = "UNAUTHENTICATED"


class LimitError(HindsightError):
    """One of the server's limits was reached, and waiting did not or cannot help."""

    code = "RESOURCE_EXHAUSTED"


class UnavailableError(HindsightError, ConnectionError):
    """The server could not be reached, in spite of retries."""

    code = "UNAVAILABLE"


class WindowFailedError(HindsightError):
    """The server accepted the window, but could not finish it."""

    code = "INTERNAL"


class ModelWarning(UserWarning):
    """The data could not settle a value of the model, or contradicts one that was given."""


class ReadingWarning(UserWarning):
    """Something in the input was assumed, skipped or ignored."""


def warn(text: str, category: type[Warning]) -> None:
    """Names the line that called into the package."""
    level = 1
    while sys._getframe(level - 1).f_globals.get("__name__", "").startswith("hindsight."):
        level += 1
    warnings.warn(text, category, stacklevel=level)


_BY_CODE = {
    kind.code: kind for kind in HindsightError.__subclasses__() if kind is not WindowFailedError
}


def from_rpc(failure: grpc.RpcError, address: str) -> HindsightError:
    code, message = failure.code().name, failure.details()
    if code == UnavailableError.code:
        message = f"the server at {address} is unavailable: {message}"
    error = _BY_CODE.get(code, HindsightError)(message)
    error.code = code
    return error
