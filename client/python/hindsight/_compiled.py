"""The package's compiled part, which an installation may lack."""

from hindsight._errors import HindsightError

# Debian's protobuf shares its C++ library with the compiled part, and must meet the messages first.
from hindsight.v1 import tracking_service_pb2  # noqa: F401

try:
    import hindsight._native  # noqa: F401
except ImportError as error:
    _WHY_ABSENT = "it was not built" if isinstance(error, ModuleNotFoundError) else str(error)
else:
    _WHY_ABSENT = ""


def has_smoother() -> bool:
    """Whether this installation can track without a server, and write reports."""
    return not _WHY_ABSENT


def require(purpose: str) -> None:
    if not has_smoother():
        raise HindsightError(
            f"{purpose} needs the package's compiled part, and {_WHY_ABSENT}. Install the package "
            "again with HINDSIGHT_SMOOTHER=on, which names whatever the build lacks"
        )
