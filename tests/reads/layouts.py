"""Random reads laid out in all the ways that files have them, and random damage to such files."""

import bz2
import gzip
import lzma
import struct

from tests.reads.support import bgzf

_NAME_BYTES = bytes(byte for byte in range(256) if byte not in b"\r\n")
_ALPHABETS = ["ACGT", "ACGT", "ACGTN", "ACGTacgtNnUu", "ACGTACGTRYSWKMBDHVNryX.-"]


def random_sequences(rng, alphabets=_ALPHABETS):
    alphabet = rng.choice(alphabets)
    lengths = rng.choice([[36], [31, 32, 33, 64], range(4), range(120), [0, 1, 700]])
    return ["".join(rng.choices(alphabet, k=rng.choice(lengths))) for _ in range(rng.choice([1, 3, 12, 40]))]


def random_fastx(rng):
    """Sequences, and a FASTA or FASTQ file of them. Each oddity is absent, rare or everywhere."""
    sequences = random_sequences(rng)
    blanks, spaces, names, mixed_ends, wraps = (rng.choice([0, 0, 0, 0.05, 1]) for _ in range(5))
    line_ends = [b"\n", b"\n", b"\r\n", b"\r"]
    usual_end = rng.choice(line_ends)
    is_fastq = rng.random() < 0.6
    qualities = rng.choice([b"I", b"@+>", b"@ACGT+", bytes(range(33, 127))])

    def wrapped(text):
        width = rng.choice([1, 7, 32, 60]) if rng.random() < wraps else len(text) + 1
        return [text[start : start + width] for start in range(0, len(text), width)] or [b""]

    lines = []
    for number, sequence in enumerate(sequences):
        name = b"read %d" % number
        if rng.random() < names:
            name = bytes(rng.choices(rng.choice([_NAME_BYTES, b"@+>ACGT \t"]), k=rng.randrange(80)))
        lines += [(b"@" if is_fastq else b">") + name, *wrapped(sequence.encode())]
        if is_fastq:
            lines += [
                b"+" + name * (rng.random() < names),
                *wrapped(bytes(rng.choices(qualities, k=len(sequence)))),
            ]
    text = rng.choice([b"", b"", b"", b"\xef\xbb\xbf", usual_end])
    for line in lines:
        end = rng.choice(line_ends) if rng.random() < mixed_ends else usual_end
        text += (
            line
            + rng.choice([b" ", b"\t ", b"  "]) * (rng.random() < spaces)
            + end * (1 + (rng.random() < blanks))
        )
    return sequences, text.rstrip(b"\r\n") if rng.random() < 0.3 else text


def _random_alignments(rng):
    """The reads that count, and every record's flag and stored sequence."""
    flags = rng.choice([[4], [0, 16], [0, 4, 16, 77, 256, 272, 512, 1024, 2048, 2064]])
    stored = random_sequences(rng, ["ACGT", "ACGTACGTN", "ACGTNRYKM="])
    records = [(rng.choice(flags), sequence) for sequence in stored]
    complement = str.maketrans("ACGTRYKM", "TGCAYRMK")
    reads = [s.translate(complement)[::-1] if flag & 16 else s for flag, s in records if not flag & 0x900]
    return reads, records


def random_sam(rng):
    reads, records = _random_alignments(rng)
    lines = rng.choice([[], ["@HD\tVN:1.6"], ["@CO\tnote", "@SQ\tSN:chr\tLN:9999"]])
    for flag, sequence in records:
        quality = rng.choice(["*", "@" * len(sequence) or "*"])
        tags = rng.choice(["", "\tNM:i:0\tRG:Z:a b"])
        lines.append(f"name\t{flag}\tchr\t1\t0\t*\t*\t0\t0\t{sequence or '*'}\t{quality}{tags}")
    end = rng.choice(["\n", "\n", "\r\n", "\r", "\n\n", " \n"])
    return reads, (end.join(lines) + rng.choice([end, ""])).encode()


def random_bam(rng):
    """Reads, and BAM of them before it is compressed."""
    reads, records = _random_alignments(rng)
    text = rng.choice([b"", b"@HD\tVN:1.6\n"])
    names = [b"chr%d\0" % number for number in range(rng.choice([0, 1, 30]))]
    data = b"BAM\1" + struct.pack("<I", len(text)) + text + struct.pack("<I", len(names))
    data += b"".join(struct.pack("<I", len(name)) + name + struct.pack("<I", 9999) for name in names)
    for flag, sequence in records:
        name = b"n" * rng.choice([1, 2, 30, 254]) + b"\0"
        cigar = struct.pack("<I", len(sequence) << 4) if sequence and rng.random() < 0.5 else b""
        nibbles = "".join(f"{'=ACMGRSVTWYHKDBN'.index(letter):x}" for letter in sequence)
        packed = bytes.fromhex(nibbles + rng.choice("018") * (len(sequence) % 2))
        fields = -1, -1, len(name), 0, 4680, len(cigar) // 4, flag, len(sequence), -1, -1, 0
        record = struct.pack("<iiBBHHHIiii", *fields) + name + cigar + packed + rng.randbytes(len(sequence))
        record += rng.choice([b"", b"XZZtext\0"])
        data += struct.pack("<I", len(record)) + record
    return reads, data


def compressed(rng, data):
    cut = rng.randrange(len(data) + 1)
    pack = rng.choice([gzip.compress, bz2.compress, lambda part: lzma.compress(part, preset=0)])
    return rng.choice(
        [
            lambda: pack(data),
            lambda: pack(data[:cut]) + pack(data[cut:]),
            lambda: bgzf(data, rng.choice([30, 500, 60000])),
            lambda: bgzf(data[:cut], 100) + gzip.compress(data[cut:]),
            lambda: pack(bgzf(data, 200)),
        ]
    )()


def damaged(rng, data):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at = rng.randrange(len(data) + 1)
        other = rng.choice([rng.randbytes(1), *(bytes([byte]) for byte in b"\n\r \t@+>AN\0\xff")])
        match rng.randrange(5):
            case 0:
                data[at : at + 1] = other
            case 1:
                data[at:at] = other
            case 2:
                del data[at : at + rng.choice([1, 1, 5, 40])]
            case 3:
                del data[at:]
            case 4:
                data[at:at] = data[rng.randrange(len(data) + 1) :][:60]
    return bytes(data)


def random_options(rng):
    return {
        "block_size": rng.choice(
            [rng.randrange(1, 40), rng.randrange(40, 400), rng.randrange(400, 3000), 70_000]
        ),
        "threads": rng.choice([1, 1, 3]),
        "compiled": rng.random() < 0.5,
    }
