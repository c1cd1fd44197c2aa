import codecs
import csv
import io
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kmerlight import KmerlightError, KmerlightWarning
from kmerlight.plan.sheet import MAX_SHEET_BYTES, parse_sheet, read_sheet
from tests.fuzz.sheets import check_one

CLEAN = "sample\treads\tploidy\nzoé\ta_1.fq\t2\nzoé\ta_2.fq\t2\n001\tb.bam\t\n"
ROWS = [("zoé", "a_1.fq", "2"), ("zoé", "a_2.fq", "2"), ("001", "b.bam", None)]


def parsed(sheet):
    rows = parse_sheet(sheet if isinstance(sheet, bytes) else sheet.encode(), "my.tsv")
    return [(row.sample, path, row.ploidy) for row in rows for path in row.reads]


SAVED_OTHERWISE = {
    "clean": CLEAN,
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.rstrip(),
    "commas": CLEAN.replace("\t", ","),
    "semicolons": CLEAN.replace("\t", ";"),
    "Excel's separator line": "sep=;\n" + CLEAN.replace("\t", ";"),
    "spaces": CLEAN.replace("\t", "   "),
    "header case": CLEAN.replace("sample\treads\tploidy", "Sample Name\tREADS\tPloidy"),
    "stray spaces": CLEAN.replace("\t", " \t\xa0").replace("\n", " \n"),
    "blank rows": "\n\t\t\n" + CLEAN.replace("\n", "\n\n\t\t\n"),
    "comments": "# sample, reads\n" + CLEAN.replace("\n", '\n#old\t"x.fq\n'),
    "a comment that Excel quoted": CLEAN.replace("\t", ",") + '"# one, two",,\n',
    "remarks after the cells": CLEAN.replace("2\n", "2\t# lane, with, commas\n"),
    "a commented header": "#" + CLEAN,
    "a title": "Sample reads of run 7\t\t\nby the lab, in May\n" + CLEAN,
    "empty columns": CLEAN.replace("\n", "\t\t\n"),
    "row numbers": ",sample,reads,ploidy\n0,zoé,a_1.fq,2.0\n1,zoé,a_2.fq,2E+00\n2,001,b.bam,NA\n",
    "all quoted": '"sample", "reads", "ploidy"\n"zoé", "a_1.fq", "2"\n"zoé" ,"a_2.fq",2\n"001","b.bam",""\n',
    "lined up with tabs": "sample\treads\tploidy\nzoé\t\ta_1.fq\t2\nzoé\ta_2.fq\t\t2\n001\tb.bam\n",
    "two sheets joined": CLEAN.replace("001", "\ufeffsample\treads\tploidy\n001"),
    "fq1 and fq2": "sample\tfq1\tfq2\tploidy\nzoé\ta_1.fq\ta_2.fq\t2\n001\tb.bam\tNA\n",
    "fastq_1, fastq_2 and bam": "sample,fastq_1,fastq_2,bam,ploidy\nzoé,a_1.fq,a_2.fq,,2\n001,,,b.bam,\n",
    "extra columns": 'note,sample,fq1,memo,fq2,ploidy\n"two\nlines",zoé,a_1.fq,# x,a_2.fq,2\n#N/A,001,b.bam',
}


@pytest.mark.parametrize("sheet", SAVED_OTHERWISE.values(), ids=SAVED_OTHERWISE)
def test_a_sheet_reads_alike_however_it_was_saved(sheet):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert parsed(sheet) == ROWS


def test_latin_1_is_read_and_the_guess_is_stated():
    with pytest.warns(KmerlightWarning, match="row 2.*Latin-1"):
        assert parsed(CLEAN.encode("latin-1")) == ROWS
    with pytest.warns(KmerlightWarning, match="row 5.*Latin-1"):
        assert parsed(CLEAN.encode() + b"zo\xe9\tc.fq\n") == [*ROWS, ("zoé", "c.fq", None)]


@pytest.mark.parametrize("name", ["001", "NA", "1e5", "nan", "TRUE", "2-Mar", "=1+1", "-a", "5'", '12" pot'])
def test_sample_names_stay_as_typed(name):
    assert parsed(f"sample\treads\n{name}\ta.fq\n") == [(name, "a.fq", None)]


@pytest.mark.parametrize(
    "path", ["my reads.fq", "it's.fq", 'the "best".fq', '"best" run.fq', "a,b;c.fq", "#1.fq"]
)
def test_typed_paths_keep_their_spaces_and_quotes(path):
    assert parsed(f"sample\treads\na\t{path}\nb\tb.fq\n") == [("a", path, None), ("b", "b.fq", None)]


CELLS = st.text("ab1 \t,;\"'é$=", min_size=1).map(lambda text: f"x{text}x")


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(st.lists(st.tuples(CELLS, CELLS), min_size=1), st.sampled_from("\t,;"), st.booleans())
def test_whatever_the_csv_module_writes_is_read_back(rows, delimiter, quote_all):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL)
    writer.writerows([("sample", "reads"), *rows])
    assert parsed(text.getvalue()) == [(name, path, None) for name, path in rows]


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("", "is empty"),
        ("sample\treads\n", "no samples under the header"),
        ("a\ta.fq\n", "row 1: the header has no `sample` column and no `reads` column. Name the columns"),
        ("\nsampel\treads\na\ta.fq\n", "row 2: .* no `sample` column. Did you mean 'sample' for 'sampel'"),
        ("sample\traeds\na\ta.fq\n", "Did you mean 'reads' for 'raeds'"),
        ("sample\treads\na\ta.fq\n\n\tb.fq\n", "row 4: the sample has no name"),
        ("sample\treads\na a.fq\n", "row 2: sample 'a a.fq' has no read file"),
        ("sample\treads\na\ta_1.fq\ta_2.fq\n", "row 2: 'a_2.fq' stands under no column title"),
        ('sample,reads,x,ploidy\na,a.fq,"\n",1\nb,b.fq,,9\n', "row 4: the ploidy is '9'. Write auto"),
        ("sample,fq1,bam\na,a.fq,a.bam\n", "row 2: a.fq and a.bam may hold the same reads"),
        ("sample,reads,sample\na,a.fq,b\n", "row 2: two columns give the sample"),
        (b"PK\x03\x04\x14", "workbook.*TSV or CSV"),
        (CLEAN.encode("utf-16")[:-1], "not UTF-16 text"),
    ],
)
def test_a_mistake_names_the_row_and_the_cure(sheet, message):
    with pytest.raises(KmerlightError, match=f"^my.tsv.*{message}"):
        parsed(sheet)


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("sample,reads,ploidi\na,a.fq,2\n", "'ploidi' is not used: did you mean 'ploidy'"),
        ("sample,reads,long\na,a.fq,ont.fastq.gz\n", "'long' is not used: it names read files"),
        ('sample,reads,note\na,a.fq,"open\nb,b.fq,shut"\n', "'note' is not used: it names read files"),
    ],
)
def test_an_unused_column_that_seems_to_matter_gets_a_warning(sheet, message):
    with pytest.warns(KmerlightWarning, match=message):
        assert parsed(sheet) == [("a", "a.fq", None)]


def test_a_file_too_large_for_a_sheet_is_refused(tmp_path):
    with open(tmp_path / "reads.fq", "wb") as file:
        file.truncate(MAX_SHEET_BYTES + 1)
    with pytest.raises(KmerlightError, match="too large for a sample sheet"):
        read_sheet(str(tmp_path / "reads.fq"))


def test_damaged_sheets_are_read_or_refused_but_never_crash(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert {check_one(seed) for seed in range(500)} == {"read", "refused"}
