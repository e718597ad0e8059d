"""Sampling algorithms of the user's own."""
from __future__ import annotations

import hashlib
import inspect
import marshal
import operator
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Generic, TypeVar, overload

import numpy as np

from . import _native
from ._arguments import Array, File, as_column, as_points, numbers, points_in, require_finite
from ._situation import Situation

Value = TypeVar("Value", bool, int, float, str)
Class = TypeVar("Class", bound=type)

# Wide enough for any setting, and small enough for a whole number to be exact.
WIDEST = 1e9


class Parameter(Generic[Value]):
    """A setting of an algorithm, which gets a field in the window's form and a key for --set.

    Make it an attribute of the class. The default decides its kind: a float, an int, a bool, or one of
    the words in `choices`. An instance has the value that the user chose, from its __init__ on.
    """

    def __init__(self, default: Value, min: float = -WIDEST, max: float = WIDEST, help: str = "", *, choices: Sequence[str] = ()) -> None:
        if not isinstance(default, (bool, int, float, str)):
            raise ValueError(f"a parameter's default must be a number, a bool or a word, but is {default!r}")
        if isinstance(default, str) and default not in choices:
            raise ValueError(f"the default {default!r} must be one of the parameter's choices")
        self.default: Value = default
        self.min = min
        self.max = max
        self.help = help
        self.choices = sorted(choices, key=lambda word: word != default)
        self.name = ""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, instance: None, owner: type) -> Parameter[Value]:
        ...

    @overload
    def __get__(self, instance: object, owner: type) -> Value:
        ...

    def __get__(self, instance: object, owner: type) -> Any:
        # An instance that no mission made, as in a test, has the default.
        return self if instance is None else self.default

    def _chosen(self, step: _native.Step) -> object:
        if isinstance(self.default, str):
            return step.choice(self.name)
        return type(self.default)(step.parameter(self.name))


def parameters_of(own_class: type) -> list[Parameter[Any]]:
    """In the order of their declaration, from the base classes down."""
    attributes = {name: value for base in reversed(own_class.__mro__) for name, value in vars(base).items()}
    return [value for value in attributes.values() if isinstance(value, Parameter)]


def version_of(own_class: type) -> str:
    """A digest of the code that the class is in, or where that cannot be had, of its methods."""
    try:
        code = inspect.getsource(inspect.getmodule(own_class) or own_class).encode()
    except (OSError, TypeError):
        code = b""
    for name, value in vars(own_class).items():
        if inspect.isfunction(value):
            # Version 2 of the format does not depend on how objects happen to be shared.
            code += marshal.dumps(value.__code__, 2)
        elif isinstance(value, (Parameter, int, float, str)):
            code += repr((name, getattr(value, "default", value))).encode()
    return hashlib.sha256(code).hexdigest()


def as_order(robot: Any, goals: Any) -> tuple[int, Array]:
    name = f"the goals of robot {robot}"
    if not hasattr(robot, "__index__"):
        raise ValueError(f"step() must give goals by the robots' numbers, but gave {robot!r}")
    points = numbers(goals, name)
    return operator.index(robot), as_points(points[np.newaxis] if points.shape == (2,) else points, name, may_be_empty=True)


class Runner:
    """Holds the user's object for one mission, and checks what it gives."""

    def __init__(self, own_class: type) -> None:
        self.own_class: Any = own_class
        self.own: Any = None
        self.has_started = False
        self.has_own_map = hasattr(own_class, "predict")

    def start(self, step: _native.Step) -> None:
        own = self.own_class.__new__(self.own_class)
        for parameter in parameters_of(self.own_class):
            setattr(own, parameter.name, parameter._chosen(step))
        own.__init__()
        self.own = own
        self.has_started = True

    def step(self, step: _native.Step) -> list[tuple[int, Array]]:
        if not self.has_started:
            self.start(step)
        orders = self.own.step(Situation(step))
        if orders is None:
            return []
        if not isinstance(orders, Mapping):
            raise ValueError(f"step() must return a dict from robot to goals, or None, but returned a {type(orders).__name__}")
        return [as_order(robot, goals) for robot, goals in orders.items()]

    def is_done(self) -> bool:
        return hasattr(self.own, "is_done") and bool(self.own.is_done())

    def predict(self, content: bytearray) -> Array:
        points = points_in(content)
        estimate = self.own.predict(points) if self.has_started else None
        if estimate is None:
            return np.zeros((0, 2))
        if len(estimate) != 2:
            raise ValueError("predict() must return a mean and a variance, or None")
        names = ("the mean of predict()", "the variance of predict()")
        return np.column_stack([require_finite(as_column(part, name, len(points)), name) for part, name in zip(estimate, names)])


def algorithm(name: str, *, summary: str | None = None, endless: bool | None = None) -> Callable[[Class], Class]:
    """Registers a class as a sampling algorithm. Each mission makes an instance of its own, or under an imperfect radio one for each robot.

    step(now) is given a Situation, and returns a dict from robot to goals, which replace any that the
    robot has. Transect finds the way between them. Two more methods are optional: is_done() says that
    there will be no more goals, and predict(points) gives the mean and the variance of its own map.

    The `summary` is by default the docstring's first line. An `endless` algorithm gets a time limit if
    the mission has no budget; by default, that is one without is_done().
    """
    if not isinstance(name, str):
        raise ValueError('give the algorithm a name: @transect.algorithm("name")')

    def register(own_class: Class) -> Class:
        if not callable(own_class) or not callable(getattr(own_class, "step", None)):
            raise ValueError(f"the algorithm {name!r} must be a class with a method step(self, now)")
        first_line = (inspect.getdoc(own_class) or "").partition("\n")[0]
        is_endless = not hasattr(own_class, "is_done") if endless is None else endless
        parameters = parameters_of(own_class)
        _native.register(name, summary or first_line, parameters, is_endless, version_of(own_class), lambda: Runner(own_class))
        return own_class

    return register


def algorithms() -> list[str]:
    """The names of the built-in algorithms, and then of those that have been registered or loaded."""
    return _native.algorithms()


def load(file: File) -> list[str]:
    """Registers the algorithms of a .py or .so file, as --load does, and returns their names.

    Each mission runs the file in a process of its own, so a study of a Python algorithm uses every core.
    """
    return _native.load(os.fsencode(file))
