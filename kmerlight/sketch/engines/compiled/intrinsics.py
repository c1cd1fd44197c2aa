"""Single machine operations that numba has no word for, as portable LLVM instructions.

Those that touch an array check their index when numba's bounds checks are on.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from kmerlight.jit import pointer

LANES = 8
I8, I16, I32, I64 = (ir.IntType(bits) for bits in (8, 16, 32, 64))


def _splat(builder: Any, value: Any) -> Any:
    vector = ir.Constant(ir.VectorType(value.type, LANES), None)
    first = ir.Constant(ir.VectorType(I32, LANES), None)
    return builder.shuffle_vector(builder.insert_element(vector, value, I32(0)), vector, first)


@intrinsic
def load_word(_: Any, array: Any, index: Any) -> Any:
    """The 8 bytes from `array[index]` on, the first one lowest."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(pointer(context, builder, array, arguments[0], arguments[1], I64), align=1)

    return types.uint64(array, types.int64), generate


@intrinsic
def swap_bytes(_: Any, word: Any) -> Any:
    return types.uint64(types.uint64), lambda context, builder, signature, words: builder.bswap(*words)


@intrinsic
def leading_zeros(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctlz(*arguments, cgutils.false_bit)

    return types.int64(types.uint64), generate


@intrinsic
def trailing_zeros(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(*arguments, cgutils.false_bit)

    return types.int64(types.uint64), generate


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start fetching `array[index]` into the cache, for writing."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = pointer(context, builder, array, arguments[0], arguments[1], I8)
        kind = ir.FunctionType(ir.VoidType(), [address.type, I32, I32, I32])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, I32(1), I32(3), I32(1)])
        return context.get_dummy_value()

    return types.none(array, types.int64), generate


@intrinsic
def compare_and_swap(_: Any, array: Any, index: Any, expected: Any, new: Any) -> Any:
    """Atomically store `new` if `array[index]` is `expected`. Returns what was there."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = pointer(context, builder, array, arguments[0], arguments[1], I64)
        return builder.extract_value(builder.cmpxchg(address, *arguments[2:], "monotonic", "monotonic"), 0)

    return types.uint64(array, types.int64, types.uint64, types.uint64), generate


@intrinsic
def sum_lanes(_: Any, codes: Any, start: Any, letters: Any, powers: Any, sums: Any, total: Any) -> Any:
    """Go on with a prefix sum of `letters[codes[i]] * powers[i]` for LANES bases, into `sums[i + 1]`.

    `letters` is a tuple of four. `total` is the sum so far, and the new one is returned.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bases, first, values, factors, out, carried = arguments
        small, vector = ir.VectorType(I8, LANES), ir.VectorType(I32, LANES)
        zeros = ir.Constant(vector, None)
        code = builder.zext(
            builder.load(pointer(context, builder, codes, bases, first, small), align=1), vector
        )
        odd, high = (
            builder.icmp_signed("<", builder.shl(code, _splat(builder, I32(n))), zeros) for n in (31, 30)
        )
        a, c, g, t = (_splat(builder, value) for value in cgutils.unpack_tuple(builder, values))
        value = builder.select(high, builder.select(odd, t, g), builder.select(odd, c, a))
        running = builder.mul(
            value, builder.load(pointer(context, builder, powers, factors, first, vector), align=4)
        )
        for step in (1, 2, 4):  # the upper half of each block of 2 * step lanes gains the lower half's sum
            sources = [lane // step * step - 1 if lane & step else LANES for lane in range(LANES)]
            running = builder.add(
                running, builder.shuffle_vector(running, zeros, ir.Constant(vector, sources))
            )
        target = pointer(context, builder, sums, out, builder.add(first, I64(1)), vector)
        builder.store(builder.add(running, _splat(builder, carried)), target, align=4)
        return builder.add(carried, builder.extract_element(running, I32(LANES - 1)))

    return types.uint32(codes, types.int64, letters, powers, sums, types.uint32), generate


@intrinsic
def live_lanes(_: Any, forward: Any, reverse: Any, start: Any, k: Any, limit: Any) -> Any:
    """A bit for each of the LANES windows from `start` on: set where its fingerprint is at most `limit`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        *sums, head, length, highest = arguments
        vector = ir.VectorType(I32, LANES)

        def load(array: Any, index: Any) -> Any:
            return builder.load(pointer(context, builder, forward, array, index, vector), align=4)

        spans = [builder.sub(load(array, builder.add(head, length)), load(array, head)) for array in sums]
        live = builder.icmp_unsigned("<=", builder.mul(*spans), _splat(builder, highest))
        return builder.zext(builder.bitcast(live, I8), I64)

    return types.int64(forward, reverse, types.int64, types.int64, types.uint32), generate


@intrinsic
def append_lanes(_: Any, starts: Any, count: Any, lane_table: Any, lanes: Any, start: Any) -> Any:
    """Write `start + lane` for each set bit of `lanes` at `starts[count:]`, and return the new count.

    `lane_table[LANES * lanes:]` lists the set bits. It always writes LANES numbers, so it needs no branch.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        out, filled, table, bits, first = arguments
        vector = ir.VectorType(I16, LANES)
        row = pointer(context, builder, lane_table, table, builder.mul(bits, I64(LANES)), vector)
        numbers = builder.add(builder.load(row, align=2), _splat(builder, builder.trunc(first, I16)))
        builder.store(numbers, pointer(context, builder, starts, out, filled, vector), align=2)
        return builder.add(filled, builder.ctpop(bits))

    return types.int64(starts, types.int64, lane_table, types.int64, types.int64), generate


@intrinsic
def choose(_: Any, condition: Any, yes: Any, no: Any) -> Any:
    """`yes if condition else no`, never as a branch: for a condition that is a coin toss."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        chosen = builder.select(*arguments)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return yes(types.boolean, yes, yes), generate
