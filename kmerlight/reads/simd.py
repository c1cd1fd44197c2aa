"""Operations on 32 bytes at once, for compiled kernels. LLVM maps them to whatever vectors the CPU has.

Each reads (and writes) a whole vector, so arrays need that much padding. NUMBA_BOUNDSCHECK covers them.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from kmerlight.jit import pointer
from kmerlight.reads.batch import BREAK

WIDTH = 32
_VECTOR = ir.VectorType(ir.IntType(8), WIDTH)


def _each(byte: int) -> Any:
    return ir.Constant(_VECTOR, [byte] * WIDTH)


def _first(builder: Any, flags: Any) -> Any:
    """Return the index of the first true lane, or WIDTH."""
    bits = builder.bitcast(flags, ir.IntType(WIDTH))
    return builder.zext(builder.cttz(bits, cgutils.false_bit), ir.IntType(64))


def _equals_any(builder: Any, vector: Any, choices: bytes) -> Any:
    flags = builder.icmp_unsigned("==", vector, _each(choices[0]))
    for choice in choices[1:]:
        flags = builder.or_(flags, builder.icmp_unsigned("==", vector, _each(choice)))
    return flags


def _finder(matches: Callable[[Any, Any], Any]) -> Any:
    """find(data, index) -> how many of the WIDTH bytes from there come before the first that matches."""

    @intrinsic
    def find(typing_context: Any, data: Any, index: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            vector = builder.load(
                pointer(context, builder, data, arguments[0], arguments[1], _VECTOR), align=1
            )
            return _first(builder, matches(builder, vector))

        return types.int64(data, types.int64), generate

    return find


before_line_end = _finder(lambda builder, vector: _equals_any(builder, vector, b"\r\n"))
before_blank_or_control = _finder(lambda builder, vector: builder.icmp_unsigned("<=", vector, _each(32)))


@intrinsic
def encode_common(typing_context: Any, data: Any, index: Any, codes: Any, count: Any) -> Any:
    """Write WIDTH codes at codes[count], and return how many come before a byte that is not in ACGTUN."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        letters = builder.load(pointer(context, builder, data, arguments[0], arguments[1], _VECTOR), align=1)
        upper = builder.and_(letters, _each(0xDF))
        is_base, is_n = _equals_any(builder, upper, b"ACGTU"), _equals_any(builder, upper, b"N")
        # Bits 1 and 2 of A, C, G and T (or U) are 00, 01, 11 and 10: a Gray code.
        gray = builder.xor(builder.lshr(letters, _each(1)), builder.lshr(letters, _each(2)))
        result = builder.select(is_n, _each(BREAK), builder.and_(gray, _each(3)))
        builder.store(result, pointer(context, builder, codes, arguments[2], arguments[3], _VECTOR), align=1)
        return _first(builder, builder.not_(builder.or_(is_base, is_n)))

    return types.int64(data, types.int64, codes, types.int64), generate


@intrinsic
def store_pair(typing_context: Any, codes: Any, index: Any, pair: Any) -> Any:
    """Write the two bytes of `pair` at codes[index]."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(
            arguments[2],
            pointer(context, builder, codes, arguments[0], arguments[1], ir.IntType(16)),
            align=1,
        )
        return context.get_dummy_value()

    return types.none(codes, types.int64, types.uint16), generate
