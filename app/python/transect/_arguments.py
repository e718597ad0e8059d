"""Checks what the user gives, and brings it into the form that the library takes."""
import inspect
import json
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
File = str | os.PathLike[str]
Files = File | Sequence[File]
Progress = Callable[[str, float], object] | None
Options = list[tuple[bytes, bytes]]

# The layout of the C++ library's Sample.
SAMPLE = np.dtype([("position", "f8", 2), ("value", "f8"), ("time_s", "f8"), ("robot", "i4")], align=True)
# A list is several uses of one of these flags. For any other, it is one use with commas.
REPEATED = ("keep", "from", "set", "output", "from_unit", "sign", "levels", "chance", "with")
PACKAGE = os.path.dirname(__file__)


class TransectWarning(UserWarning):
    """Something to know about work that went on regardless."""


def warn(messages: Iterable[str]) -> None:
    """Gives each as a warning from the user's own line."""
    level, frame = 1, inspect.currentframe()
    while frame and os.path.dirname(frame.f_code.co_filename) == PACKAGE:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, TransectWarning, stacklevel=level)


def take_report(report: tuple[str, list[str]]) -> dict[str, Any]:
    text, messages = report
    warn(messages)
    return dict(json.loads(text))


def numbers(given: ArrayLike, name: str) -> Array:
    try:
        if np.iscomplexobj(given):
            raise TypeError("they are complex")
        # What is masked must not be read as the number under the mask.
        return np.ascontiguousarray(np.ma.filled(np.ma.asarray(given, dtype=np.float64), np.nan))
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of numbers: {error}") from None


def require_finite(array: Array, name: str) -> Array:
    rows = np.nonzero(~np.isfinite(array))[0]
    if len(rows):
        raise ValueError(f"{name} must be finite, but row {rows[0]} is {array[rows[0]]}; leave out NaN and infinite rows")
    return array


def as_points(given: ArrayLike, name: str, may_be_empty: bool = False) -> Array:
    points = numbers(given, name)
    if points.size == 0:
        if not may_be_empty:
            raise ValueError(f"{name} is empty")
        return points.reshape(0, 2)
    if points.ndim != 2 or points.shape[1] != 2:
        raise ValueError(f"{name} must have the shape (n, 2), but has {points.shape}")
    return require_finite(points, name)


def as_point(given: ArrayLike, name: str) -> tuple[float, float]:
    point = numbers(given, name)
    if point.shape != (2,):
        raise ValueError(f"{name} must be a pair of x and y, but has the shape {point.shape}")
    return float(point[0]), float(point[1])


def as_column(given: ArrayLike, name: str, length: int) -> Array:
    column = numbers(given, name)
    if column.shape != (length,):
        raise ValueError(f"{name} must have the shape ({length},), with one for each point, but has {column.shape}")
    return column


def floats_in(content: bytearray) -> Array:
    return np.frombuffer(content, np.float64)


def points_in(content: bytearray) -> Array:
    return floats_in(content).reshape(-1, 2)


def file_names(files: Files) -> list[bytes]:
    return [os.fsencode(file) for file in ([files] if isinstance(files, (str, os.PathLike)) else files)]


def is_list(value: object) -> bool:
    return isinstance(value, (list, tuple, np.ndarray))


def plain(value: Any) -> Any:
    """NumPy's arrays and numbers, ranges and paths, as JSON takes them."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else list(value)


def option_text(value: Any) -> bytes:
    if isinstance(value, (bool, np.bool_)):
        return b"true" if value else b"false"
    if is_list(value):
        return b",".join(option_text(item) for item in value)
    if isinstance(value, (float, np.floating)):
        return repr(float(value)).encode()
    return os.fsencode(value if isinstance(value, os.PathLike) else str(value))


def as_options(given: Mapping[str, object]) -> Options:
    """Those that are None are left out."""
    options = []
    for key, value in given.items():
        if key == "members" and is_list(value):
            value = json.dumps(value, default=plain)
        uses: Any = value if key in REPEATED and is_list(value) else [value]
        options += [(key.encode(), option_text(use)) for use in uses if use is not None]
    return options
