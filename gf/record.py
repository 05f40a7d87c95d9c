"""Frozen dataclasses that are quick to define.

`dataclass(frozen=True)` compiles six methods for each class, which would be a tenth of the time that a small problem
takes. Here the methods are shared, and `__init__` is compiled once for each number of fields.
"""

from __future__ import annotations

from dataclasses import MISSING, Field, FrozenInstanceError, dataclass, field, fields
from functools import cache
from operator import attrgetter
from types import CodeType, FunctionType
from typing import Any, TypeVar, dataclass_transform

_Class = TypeVar("_Class", bound=type)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(kind: _Class) -> _Class:
    """The class, as an immutable dataclass that is compared and hashed by its fields.

    It has at least one field, no dataclass as a base, no `__post_init__`, and no factory or keyword-only field. Its
    own `__hash__` and `__repr__` are kept.
    """
    kind.__doc__ = kind.__doc__ or kind.__name__  # Otherwise `dataclass` takes time to write one.
    made: Any = dataclass(init=False, eq=False, repr=False)(kind)
    entries = fields(made)
    if hasattr(made, "__post_init__") or any(e.default_factory is not MISSING or e.kw_only for e in entries):
        raise TypeError(f"{kind.__name__} needs dataclass(frozen=True)")
    key = attrgetter(*(entry.name for entry in entries if entry.compare))
    hashed = attrgetter(*(entry.name for entry in entries if entry.compare and entry.hash is not False))
    made.__init__ = _initialiser(entries)
    made.__eq__ = lambda self, other: key(self) == key(other) if type(self) is type(other) else NotImplemented
    made.__hash__ = vars(made).get("__hash__") or (lambda self: hash(hashed(self)))
    made.__repr__ = vars(made).get("__repr__") or _represented
    made.__setattr__ = made.__delattr__ = _refused
    made.__dataclass_params__.frozen = True  # From Python 3.13 on, no frozen dataclass may extend it otherwise.
    return made


def _initialiser(entries: tuple[Field[Any], ...]) -> FunctionType:
    code, names = _template(len(entries)), {f"_{i}": entry.name for i, entry in enumerate(entries)}
    code = code.replace(co_varnames=("self", *names.values()), co_consts=tuple(names.get(c, c) for c in code.co_consts))
    defaults = tuple(entry.default for entry in entries if entry.default is not MISSING)
    return FunctionType(code, {"put": object.__setattr__}, "__init__", defaults)


@cache
def _template(count: int) -> CodeType:
    """An `__init__` for the fields _0, _1, ..."""
    names, scope = [f"_{i}" for i in range(count)], dict[str, Any]()
    exec(f"def __init__(self, {', '.join(names)}): " + "; ".join(f"put(self, '{n}', {n})" for n in names), scope)
    return scope["__init__"].__code__


def _represented(self: Any) -> str:
    values = [f"{entry.name}={getattr(self, entry.name)!r}" for entry in fields(self) if entry.repr]
    return f"{type(self).__qualname__}({', '.join(values)})"


def _refused(self: Any, name: str, value: object = None) -> None:
    raise FrozenInstanceError(f"cannot change the field {name!r}")
