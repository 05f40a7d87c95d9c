"""Frozen dataclasses that are quick to define.

`dataclass(frozen=True)` compiles six methods for each class, which for the two dozen kinds of node would be much of the
time that a small problem takes. Here only `__init__` is compiled, and the other methods are shared.
"""

from __future__ import annotations

from dataclasses import FrozenInstanceError, dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

_Class = TypeVar("_Class", bound=type)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(kind: _Class) -> _Class:
    """The class, as an immutable dataclass that is compared and hashed by its fields."""
    kind.__doc__ = kind.__doc__ or kind.__name__  # Otherwise `dataclass` takes time to write one.
    made: Any = dataclass(eq=False, repr=False)(kind)
    key = attrgetter(*(entry.name for entry in fields(made) if entry.compare))
    made.__eq__ = lambda self, other: key(self) == key(other) if type(self) is type(other) else NotImplemented
    made.__hash__ = lambda self: hash(key(self))
    made.__repr__ = _represented
    made.__setattr__ = _set_once
    made.__dataclass_params__.frozen = True  # From Python 3.13 on, no frozen dataclass may extend it otherwise.
    return made


def _represented(self: Any) -> str:
    values = [f"{entry.name}={getattr(self, entry.name)!r}" for entry in fields(self)]
    return f"{type(self).__qualname__}({', '.join(values)})"


def _set_once(self: Any, name: str, value: object) -> None:
    if name in self.__dict__:
        raise FrozenInstanceError(f"cannot assign to field {name!r}")
    self.__dict__[name] = value
