import copy
import inspect
import pickle
from dataclasses import FrozenInstanceError, asdict, dataclass, field, replace

import pytest

from gf.record import record


def point(decorator):
    @decorator
    class Point:
        x: int
        y: tuple = ()
        notes: list = field(default=None, hash=False, repr=False)
        place: str = field(default="", compare=False)

    return Point


@record
class Pair:
    left: int
    right: int = 2


def test_a_record_behaves_as_a_frozen_dataclass():
    ours, theirs = point(record), point(dataclass(frozen=True))
    assert list(inspect.signature(ours).parameters) == list(inspect.signature(theirs).parameters)
    calls = [((1,), {}), ((1, (2,)), {}), ((), {"x": 1, "place": "here"}), ((1, (), [3]), {})]
    for a, named in calls:
        assert repr(ours(*a, **named)) == repr(theirs(*a, **named))
        assert asdict(replace(ours(*a, **named), x=5)) == asdict(replace(theirs(*a, **named), x=5))
        assert hash(ours(*a, **named)) == hash(theirs(*a, **named))
        for b, other in calls:
            assert (ours(*a, **named) == ours(*b, **other)) == (theirs(*a, **named) == theirs(*b, **other))
    assert ours(1) != theirs(1)


def test_a_record_is_frozen_and_travels():
    with pytest.raises(FrozenInstanceError):
        Pair(1).left = 2
    with pytest.raises(FrozenInstanceError):
        del Pair(1).left
    with pytest.raises(TypeError, match="left"):
        Pair()
    assert copy.deepcopy(Pair(1)) == pickle.loads(pickle.dumps(Pair(1, 2))) == Pair(right=2, left=1)


def test_what_a_record_cannot_do_is_refused():
    with pytest.raises(TypeError, match="needs dataclass"):

        @record
        class Bag:
            items: list = field(default_factory=list)
