"""Compiled: from packed bases to a list of the live k-mers of each k.

LANES pieces of unbroken sequence, most often whole reads, are scanned side by side. Their prefix sums are
made once, stay in cache, and give the fingerprint of any window of any k.
"""

import numpy as np
from numba import int64 as i64
from numba import uint64 as u64
from numpy.typing import NDArray

from kmerlight.jit import inline, kernel, stage
from kmerlight.sketch.cells import Indices, Words
from kmerlight.sketch.engines.compiled.intrinsics import (
    choose,
    count_ones,
    leading_zeros,
    load_word,
    trailing_zeros,
)
from kmerlight.sketch.engines.compiled.pack import Bytes, leading_bases
from kmerlight.sketch.engines.compiled.vectors import LANES, add_row, live_bits
from kmerlight.sketch.hashing import PRINT_BITS, Prints
from kmerlight.sketch.settings import MAX_K

PIECE = 300  # bases that a piece may have beyond the longest k: any short read is one piece
ROWS = MAX_K + PIECE + 8  # of a table, with slack for steps of four
ZERO_BITS = 5  # a listed k-mer is its start, then so many bits for its fingerprint's leading zeros
_LAST_ZERO = np.uint64(1 << (63 - PRINT_BITS))


@kernel
def list_live(
    packed: Bytes,
    breaks: Bytes,
    done: int,
    end: int,
    ks: Indices,
    floors: Indices,
    terms: Prints,
    forward: Prints,
    reverse: Prints,
    letters: Prints,
    starts: Indices,
    counted: NDArray[np.uint16],
    before: Indices,
    masks: Words,
    heads: Indices,
    lists: Prints,
    listed: Indices,
    totals: Indices,
) -> int:
    """List the live k-mers that end from base `done` on, and add all to `totals`. Returns how far it got.

    It stops at `end`, where there is a break, or when one of `lists`, which has a row for each k, could
    overflow. `counted[n]` has a bit for each lane in which a window that ends after n bases counts, and
    `before[n]` is how many such ends come before row n. `masks` and `heads` are scratch.
    """
    shortest, longest = ks[0], ks[len(ks) - 1]
    start, fullest = done - longest + 1 if done >= longest else 0, 0
    while done < end and fullest + LANES * ROWS <= lists.shape[1]:
        lanes = rows = 0
        while lanes < LANES and done < end:
            limit = start + longest + PIECE
            stop = _next_break(breaks, start, limit)
            if stop > done and stop - start >= shortest:
                starts[u64(lanes)] = start
                # For now, `counted` marks where a lane's bit changes.
                counted[u64(done - start + 1)] ^= 1 << lanes
                counted[u64(stop - start + 1)] ^= 1 << lanes
                rows = stop - start if stop - start > rows else rows
                lanes += 1
            if stop == limit:
                start, done = stop - longest + 1, stop
            else:
                start = stop + 1
                done = start if start > done else done

        for row in range(rows):
            if not row & 15:
                for lane in range(lanes):
                    letters[u64(lane)] = leading_bases(packed, starts[u64(lane)] + row) >> u64(32)
            add_row(letters, 2 * (row & 15), terms, row, forward, reverse)
            counted[u64(row + 1)] ^= counted[u64(row)]
            before[u64(row + 2)] = before[u64(row + 1)] + count_ones(counted[u64(row + 1)])
        counted[u64(rows + 1)] = 0

        for i in range(len(ks)):
            k, count = ks[u64(i)], listed[u64(i)]
            if k > rows:
                break
            totals[u64(i)] += before[u64(rows + 1)] - before[u64(k)]
            zeros = floors[u64(i)] - 1
            limit = 0xFFFFFFFF >> (zeros if zeros < PRINT_BITS else PRINT_BITS)
            kept = found = 0
            for row in range(k, rows + 1, 4):
                head = (row - k) * LANES
                live = live_bits(forward, reverse, head, row * LANES, limit) & load_word(counted, row)
                masks[u64(kept)], heads[u64(kept)] = live, head
                kept += live != 0
                found += count_ones(live)
            _list_bits(masks, heads, k, forward, reverse, starts, lists[i, count : count + found])
            count += found
            listed[u64(i)] = count
            fullest = count if count > fullest else fullest

        for row in range(rows + 1):
            counted[u64(row)] = 0
    return done


@stage
def _list_bits(
    masks: Words,
    heads: Indices,
    k: int,
    forward: Prints,
    reverse: Prints,
    starts: Indices,
    found: Prints,
) -> None:
    """List in `found` the windows whose bits are set. No mask is empty, so no branch hangs on a bit."""
    mask, live = u64(0), masks[0]
    for n in range(len(found)):
        first = u64(heads[mask] + trailing_zeros(live))
        live &= live - u64(1)
        mask += u64(live == 0)
        live = choose(live == 0, masks[mask], live)
        last = first + u64(k * LANES)
        product = u64((forward[last] - forward[first]) * (reverse[last] - reverse[first]))
        base = starts[first % u64(LANES)] + i64(first // u64(LANES))
        found[n] = base << ZERO_BITS | leading_zeros(product << u64(32) | _LAST_ZERO)


@inline
def _next_break(breaks: Bytes, start: int, limit: int) -> int:
    while start < limit:
        bits = load_word(breaks, start >> 3) >> u64(start & 7)
        if bits:
            start += trailing_zeros(bits)
            break
        start += 56
    return start if start < limit else limit
