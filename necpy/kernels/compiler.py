"""Compile kernels with Numba. Imported only when there is no stored code to load."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, register_jitable
from numba.np.arrayobj import populate_array

from necpy.kernels import store
from necpy.kernels.dispatch import INLINED

OPTIONS = {
    "error_model": "numpy",  # no test for zero before a division, which would stop a loop from vectorising
    "fastmath": {"contract", "nnan", "ninf", "nsz"},  # not "reassoc": sums are ordered against cancellation
    "no_cfunc_wrapper": True,
}
_WITHOUT_RUNTIME = {**OPTIONS, "_nrt": False, "no_cpython_wrapper": True}
_LIBRARY_CALL = re.compile(r"llvm\.(sin|cos|tan|exp|log|pow|sinh|cosh|atan2?)\.")


@cache
def plain_numba(function: Callable[..., None]) -> Any:
    """The kernel as an ordinary Numba function: the fallback, and the way to `inspect_asm()`."""
    _register_inlined()
    return numba.njit(nogil=True, **OPTIONS)(function)


def machine_code(function: Callable[..., None], signature: tuple[Any, ...]) -> store.MachineCode:
    """Compile a kernel to an object file that takes each array as a pointer to the NumPy object."""
    _register_inlined()
    _register(function)
    arguments = types.Tuple([_numba_type(part) for part in signature])

    @intrinsic
    def unpack(typing_context: Any, packed: Any) -> Any:
        return arguments(packed), lambda context, builder, _, values: _unpack(
            context, builder, arguments, values[0]
        )

    @numba.njit((_packed_type(arguments),), **_WITHOUT_RUNTIME)
    def entry(packed: Any) -> None:
        function(*unpack(packed))

    (compiled,) = entry.overloads.values()
    module = llvm.parse_assembly(entry.inspect_llvm(entry.signatures[0]))
    return store.MachineCode(
        compiled.fndesc.llvm_func_name, _imports(module), store.target_machine().emit_object(module)
    )


def _register_inlined() -> None:
    for function in INLINED:
        _register(function)


@cache
def _register(function: Callable[..., Any]) -> None:
    register_jitable(forceinline=True, **_WITHOUT_RUNTIME)(function)


def _imports(module: Any) -> tuple[str, ...]:
    declared = [
        symbol.name for symbol in (*module.functions, *module.global_variables) if symbol.is_declaration
    ]
    library_calls = {found[1] for name in declared if (found := _LIBRARY_CALL.match(name))}
    return tuple(sorted(library_calls.union(name for name in declared if not name.startswith("llvm."))))


def _numba_type(description: Any) -> Any:
    if not isinstance(description, tuple):
        return types.float64 if description is float else types.int64
    kind, detail = description
    if isinstance(detail, tuple):
        return types.BaseTuple.from_types([_numba_type(part) for part in detail], kind)
    return types.Array(numba.from_dtype(kind), detail, "C")


def _packed_type(kind: Any) -> Any:
    if isinstance(kind, types.BaseTuple):
        return types.Tuple([_packed_type(part) for part in kind])
    return types.voidptr if isinstance(kind, types.Array) else kind


def _unpack(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.BaseTuple):
        parts = [
            _unpack(context, builder, part, builder.extract_value(value, n)) for n, part in enumerate(kind)
        ]
        return context.make_tuple(builder, kind, parts)
    return _array_view(context, builder, kind, value) if isinstance(kind, types.Array) else value


def _array_view(context: Any, builder: Any, kind: Any, pointer: Any) -> Any:
    """Read a PyArrayObject: in NumPy's stable ABI, data, ndim and shape follow the object's header."""
    word = cgutils.intp_t
    address = builder.add(builder.ptrtoint(pointer, word), word(object.__basicsize__))
    fields = builder.inttoptr(address, ir.PointerType(word))

    def element(words: Any, index: int) -> Any:
        return builder.load(builder.gep(words, [word(index)]))

    array = context.make_array(kind)(context, builder)
    lengths = builder.inttoptr(element(fields, 2), ir.PointerType(word))
    shape = [element(lengths, axis) for axis in range(kind.ndim)]
    strides = [word(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    data = builder.inttoptr(element(fields, 0), array.data.type)
    populate_array(array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None)
    return array._getvalue()
