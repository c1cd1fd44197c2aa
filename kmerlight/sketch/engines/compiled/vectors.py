"""The vector steps of the scan, as portable LLVM instructions. LLVM fits them to the CPU's own vectors.

A table of sums has a row of LANES numbers for each base: one from each of LANES pieces of sequence.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from kmerlight.jit import pointer
from kmerlight.reads.batch import BREAK
from kmerlight.sketch.engines.compiled.intrinsics import I8, I32, I64
from kmerlight.sketch.engines.packing import FIRST_HIGHEST, FIRST_LOWEST

LANES = 16
PACK = 32  # codes that are packed at once


def _vector(value: int, lanes: int, kind: Any = I32) -> Any:
    return ir.Constant(ir.VectorType(kind, lanes), [value] * lanes)


def _splat(builder: Any, value: Any, lanes: int) -> Any:
    zeros = _vector(0, lanes, value.type)
    return builder.shuffle_vector(builder.insert_element(zeros, value, I32(0)), zeros, _vector(0, lanes))


@intrinsic
def pack_codes(_: Any, codes: Any, start: Any, packed: Any, forward_at: Any, reverse_at: Any) -> Any:
    """Write PACK codes four to a byte, and their reverse complement. Returns a bit for each break."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source, first, target, *places = arguments
        letters = builder.load(
            pointer(context, builder, codes, source, first, ir.VectorType(I8, PACK)), align=1
        )
        quads = builder.and_(builder.bitcast(letters, ir.VectorType(I32, 8)), _vector(0x03030303, 8))
        forward, reverse = (
            builder.bitcast(builder.mul(quads, _vector(int(gather), 8)), letters.type)
            for gather in (FIRST_HIGHEST, FIRST_LOWEST)
        )
        tops = list(range(3, PACK, 4))
        for product, order, place in zip(
            (forward, builder.not_(reverse)), (tops, tops[::-1]), places, strict=True
        ):
            word = builder.shuffle_vector(product, product, ir.Constant(quads.type, order))
            builder.store(word, pointer(context, builder, packed, target, place, word.type), align=1)
        return builder.bitcast(builder.icmp_signed(">=", letters, _vector(BREAK, PACK, I8)), I32)

    return types.uint32(codes, types.int64, packed, types.int64, types.int64), generate


@intrinsic
def add_row(_: Any, letters: Any, shift: Any, terms: Any, row: Any, forward: Any, reverse: Any) -> Any:
    """Make row `row + 1` of both tables of sums. Each lane's base tops its word in `letters << shift`.

    `terms[8 * row:]` is what A, C, G and T add to the forward sum, then to the reverse one.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        words, bits, table, number, *sums = arguments
        kind, zeros = ir.VectorType(I32, LANES), _vector(0, LANES)
        bases = builder.load(pointer(context, builder, letters, words, I64(0), kind), align=4)
        bases = builder.shl(bases, _splat(builder, builder.trunc(bits, I32), LANES))
        high, odd = (builder.icmp_signed("<", each, zeros) for each in (bases, builder.add(bases, bases)))
        for strand, array in enumerate(sums):
            places = (builder.add(builder.mul(number, I64(8)), I64(4 * strand + code)) for code in range(4))
            a, c, g, t = (
                _splat(builder, builder.load(pointer(context, builder, terms, table, place, I32)), LANES)
                for place in places
            )
            term = builder.select(high, builder.select(odd, t, g), builder.select(odd, c, a))
            this, following = (
                pointer(
                    context,
                    builder,
                    forward,
                    array,
                    builder.mul(builder.add(number, I64(n)), I64(LANES)),
                    kind,
                )
                for n in (0, 1)
            )
            builder.store(builder.add(builder.load(this, align=4), term), following, align=4)
        return context.get_dummy_value()

    return types.none(letters, types.int64, terms, types.int64, forward, reverse), generate


@intrinsic
def live_bits(_: Any, forward: Any, reverse: Any, head: Any, tail: Any, limit: Any) -> Any:
    """Return 64 bits. Bit n is set if the window `head + n` to `tail + n` has a fingerprint <= `limit`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        *sums, first, last, highest = arguments

        def load(array: Any, index: Any) -> Any:
            return builder.load(
                pointer(context, builder, forward, array, index, ir.VectorType(I32, 64)), align=4
            )

        spans = [builder.sub(load(array, last), load(array, first)) for array in sums]
        return builder.bitcast(
            builder.icmp_unsigned("<=", builder.mul(*spans), _splat(builder, highest, 64)), I64
        )

    return types.uint64(forward, reverse, types.int64, types.int64, types.uint32), generate


@intrinsic
def bits_at_most(_: Any, numbers: Any, start: Any, limit: Any) -> Any:
    """Return 64 bits. Bit n is set if the 16-bit number at `start + n` is at most `limit`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, first, highest = arguments
        kind = ir.VectorType(highest.type, 64)
        vector = builder.load(pointer(context, builder, numbers, array, first, kind), align=2)
        return builder.bitcast(builder.icmp_unsigned("<=", vector, _splat(builder, highest, 64)), I64)

    return types.uint64(numbers, types.int64, types.uint16), generate
