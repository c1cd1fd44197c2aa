"""Fuzz the sample sheet's parser: python -m tests.fuzz.sheets SECONDS [FIRST_SEED]

A whole sheet must give back what was written. A damaged one must be refused with a KmerlightError, or give
samples whose folders lie inside the results. Neither may take long.
"""

import collections
import csv
import io
import itertools
import os
import random
import re
import sys
import time
import warnings

from kmerlight import KmerlightError
from kmerlight.plan.samples import check_readable, gather_samples
from kmerlight.plan.sheet import parse_sheet

LETTERS = "abZ019 _-.,;\"'{}<>$=%é漢"
SPLINTERS = [
    *'"\t,;#\n\r /\\~\0\x1a\x85\ufeff\u2028\xa0',
    *[
        "..",
        '""',
        "# ",
        "sample",
        "reads",
        "fq2",
        "bam",
        "ploidy",
        "cram_reference",
        "NA",
        "{a}",
        "<b>",
        "s3://",
    ],
]
ENCODINGS = ["utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
SLOW_SECONDS = 2


def whole_sheet(chance):
    """A sheet's text, and the (sample, reads) in it."""

    def word():
        return "x" + "".join(chance.choices(LETTERS, k=chance.randrange(8))) + "x"

    reads_titles = chance.choice([["reads"], ["fq1", "fq2"], ["FASTQ_1", "fastq_2"], ["bam"]])
    titles = [
        "sample",
        *reads_titles,
        *chance.sample(["ploidy", "note", "cram_reference"], chance.randrange(4)),
    ]
    chance.shuffle(titles)
    rows = [
        {title: chance.choice(["", "auto", "2"]) if title == "ploidy" else word() for title in titles}
        for _ in range(chance.randrange(1, 6))
    ]
    text = io.StringIO()
    text.write(chance.choice(["", "", "Run 7\n", "# a comment\n\n"]))
    writer = csv.DictWriter(
        text,
        titles,
        delimiter=chance.choice("\t,;"),
        lineterminator=chance.choice(["\n", "\r\n", "\r"]),
        quoting=chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue(), [
        (row["sample"], tuple(row[t] for t in titles if t in reads_titles)) for row in rows
    ]


def damaged(text, chance):
    for _ in range(chance.randrange(1, 6)):
        start = chance.randrange(len(text) + 1)
        splinter = chance.choice([*SPLINTERS, "", text[start : start + 40]])
        repeats = chance.choice([1] * 300 + [300] * 5 + [30_000])
        text = (
            text[:start]
            + splinter * min(repeats, 10**5 // (len(splinter) + 1))
            + text[start + chance.randrange(4) :]
        )
    content = bytearray(text.encode(chance.choice([*ENCODINGS, "latin-1"]), errors="replace"))
    if content and chance.random() < 0.3:
        content[chance.randrange(len(content))] = chance.randrange(256)
    return bytes(content[: chance.randrange(len(content) + 1)] if chance.random() < 0.1 else content)


def check_one(seed):
    """Try one whole sheet and one damaged, and say what became of the second."""
    chance = random.Random(seed)
    text, expected = whole_sheet(chance)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        rows = parse_sheet(text.encode(chance.choice(ENCODINGS)), "sheet")
        assert [(row.sample, row.reads) for row in rows] == expected, f"seed {seed}"
        try:
            samples = gather_samples(parse_sheet(damaged(text, chance), "sheet"), "folder", "auto")
        except KmerlightError as error:
            assert str(error).startswith("sheet"), f"seed {seed}"
            return "refused"
    for sample in samples:
        assert os.path.dirname(os.path.normpath(f"results/{sample.folder}")) == "results", f"seed {seed}"
        for key in (sample.key, *sample.files):
            assert re.fullmatch(r"[A-Za-z0-9_.-]{1,255}", key) and key.strip("."), f"seed {seed}"
        for file in sample.files.values():
            try:
                check_readable(file.path, file.place)
            except KmerlightError as error:
                assert str(error).startswith("sheet, row"), f"seed {seed}"
    return "read"


def fuzz(seconds, first_seed=0):
    outcomes = collections.Counter()
    for seed in itertools.count(int(first_seed)):
        start = time.process_time()
        if start > float(seconds):
            break
        try:
            outcomes[check_one(seed)] += 1
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
        assert time.process_time() - start < SLOW_SECONDS, f"seed {seed} is slow"
    print(f"seeds {first_seed} to {seed - 1}: {dict(outcomes)}")


if __name__ == "__main__":
    fuzz(*sys.argv[1:])
