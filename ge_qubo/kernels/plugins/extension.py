"""Teaches numba the type of the walker that users' kernels get."""

import inspect
from collections.abc import Callable, Collection
from functools import wraps
from typing import Any, TypeVar

from llvmlite import ir
from numba import TypingError, types
from numba.extending import (
    intrinsic,
    make_attribute_wrapper,
    models,
    overload_attribute,
    overload_method,
    register_model,
)

from ge_qubo.kernels.compiler.internals import lean_options

_T = TypeVar("_T", bound=type)

OPTIONS: Any = {**lean_options(), "boundscheck": False, "forceinline": True}
_FIELDS = ("inner", "adjacency", "tabu", "first_move")


class WalkerType(types.Type):
    def __init__(self, *members: Any) -> None:
        self.members = dict(zip(_FIELDS, members, strict=True))
        super().__init__("Walker")  # short, as users read it in numba's messages

    @property
    def key(self) -> tuple[Any, ...]:
        return tuple(self.members.values())

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return "UsersWalker", self.key


@register_model(WalkerType)
class _WalkerModel(models.StructModel):
    def __init__(self, manager: Any, walker: WalkerType) -> None:
        super().__init__(manager, walker, list(walker.members.items()))


for _field in _FIELDS:
    make_attribute_wrapper(WalkerType, _field, f"_{_field}")


@intrinsic
def new_walker(_: Any, inner: Any, adjacency: Any, tabu: Any, first_move: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        model = context.data_model_manager[signature.return_type]
        struct = model.get_value_type()(ir.Undefined)
        for at, argument in enumerate(arguments):
            struct = builder.insert_value(struct, argument, at)
        return struct

    members = inner, adjacency, tabu, first_move
    return WalkerType(*members)(*members), build


def with_members(moving: Collection[str]) -> Callable[[_T], _T]:
    """Compile a class's public methods and properties as the walker's.

    A walker without a tabu list lacks those that are `moving`.
    """

    def declare(cls: _T) -> _T:
        for name, member in vars(cls).items():
            if not name.startswith("_"):
                add = overload_method if inspect.isfunction(member) else overload_attribute
                code = _code_for(getattr(member, "fget", member), name in moving)
                add(WalkerType, name, jit_options=OPTIONS)(code)
        return cls

    return declare


def _code_for(member: Callable[..., Any], moves: bool) -> Callable[..., Any]:
    """What numba calls with the types of the arguments, to get a member's code."""

    @wraps(member)
    def code(self: WalkerType, *arguments: Any, **keywords: Any) -> Any:
        name, given = member.__name__, (*arguments, *keywords.values())
        if moves and self.members["tabu"] == types.none:
            raise TypingError(f"w.{name} is not for an improvement, which only chooses a flip")
        if name != "evaluate" and not all(isinstance(each, types.Integer) for each in given):
            raise TypingError(f"w.{name} takes whole numbers: use int()")
        return member

    return code


@intrinsic
def is_halted(_: Any, meter: Any) -> Any:
    """Reads the flag afresh. A plain read could be moved out of a loop, which would never end."""

    def read(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        word = ir.IntType(64)
        words = builder.bitcast(arguments[0], word.as_pointer())
        place = builder.gep(words, [word(meter.offset("halted") // 8)])
        return builder.load_atomic(place, "monotonic", 8)

    return types.int64(meter), read


@intrinsic
def is_none(_: Any, value: Any) -> Any:
    return types.boolean(value), lambda *_: ir.IntType(1)(value == types.none)
