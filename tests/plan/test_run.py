"""From a config to samples whose files are known."""

import os
from pathlib import Path

import pytest

from kmerlight import KmerlightError, KmerlightWarning
from kmerlight.plan.batches import Batches
from kmerlight.plan.run import plan_run


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sheets").mkdir()
    for name in ("a.fq", "b.fq", "sheets/c.fq"):
        Path(name).write_text(f"@{name}\nACGT\n+\nIIII\n")


def from_sheet(*rows, header="sample\treads\tploidy\tcram_reference", **config):
    Path("sheets/my.tsv").write_text("\n".join([header, *rows]))
    return plan_run({"samples": "sheets/my.tsv", **config}).samples


def paths(samples):
    return {sample.name: [file.path for file in sample.files.values()] for sample in samples}


def test_rows_with_one_name_are_one_sample():
    samples = from_sheet("x\ta.fq", "y\tb.fq", "x\tc.fq\t2", ploidy=1)
    assert paths(samples) == {"x": ["a.fq", "sheets/c.fq"], "y": ["b.fq"]}
    assert [sample.ploidy for sample in samples] == ["2", "1"]


def test_paths_resolve_from_the_sheet_the_working_directory_or_home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    [sample] = from_sheet("x\t../a.fq\t\tc.fq", "x\t~/b.fq", "x\t./sheets/c.fq")
    assert [file.paths for file in sample.files.values()] == [
        ["a.fq", "sheets/c.fq"],
        [str(tmp_path / "b.fq")],
        ["sheets/c.fq"],
    ]


def test_going_up_from_a_linked_folder_follows_the_link():
    Path("sheets/deep").mkdir()
    os.symlink("sheets/deep", "link")
    Path("link/my.tsv").write_text("sample\treads\nx\t../c.fq\n")
    [path] = paths(plan_run({"samples": "link/my.tsv"}).samples)["x"]
    assert os.path.samefile(path, "sheets/c.fq")


def test_a_file_keeps_its_key_however_the_sheet_is_reached():
    [relative] = from_sheet("x\tc.fq")
    [absolute] = plan_run({"samples": Path("sheets/my.tsv").absolute()}).samples
    assert relative.files.keys() == absolute.files.keys()


def test_a_path_that_could_mean_two_different_files_is_refused():
    Path("sheets/a.fq").write_text(Path("a.fq").read_text())
    assert paths(from_sheet("x\ta.fq")) == {"x": ["sheets/a.fq"]}
    Path("sheets/a.fq").write_text(Path("b.fq").read_text())
    with pytest.raises(KmerlightError, match=r"row 2: a\.fq is ambiguous: .*sheets/a\.fq.* they differ"):
        from_sheet("x\ta.fq")


@pytest.mark.parametrize("second", ["x\ta.fq", "x\t./a.fq", "y\t../a.fq", "x\tsoft.fq", "x\thard.fq"])
def test_the_same_file_twice_is_refused(second):
    os.symlink("a.fq", "soft.fq")
    os.link("a.fq", "hard.fq")
    with pytest.raises(KmerlightError, match=r"row 3: the same file is listed twice.*row 2"):
        from_sheet("x\ta.fq", second)


def test_a_list_of_files_stands_for_those_files():
    Path("sheets/lanes.txt").write_text("c.fq\n../a.fq\n")
    assert paths(from_sheet("x\tlanes.txt")) == {"x": ["sheets/c.fq", "a.fq"]}
    with pytest.raises(KmerlightError, match=r"row 3: the same file is listed twice"):
        from_sheet("x\tlanes.txt", "y\ta.fq")
    Path("a.fq").unlink()
    with pytest.raises(KmerlightError, match=r"row 2: sheets/lanes.txt: line 2: no file '../a.fq'"):
        from_sheet("x\tlanes.txt")


def test_a_link_lets_two_samples_share_a_file():
    os.symlink("a.fq", "soft.fq")
    assert paths(from_sheet("x\ta.fq", "y\tsoft.fq")) == {"x": ["a.fq"], "y": ["soft.fq"]}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["..\ta.fq"], "row 2: the sample name '..' would lead out"),
        (["../up\ta.fq"], "would lead out"),
        (["/etc\ta.fq"], "would lead out"),
        (['"a\nb"\ta.fq'], "line break"),
        (["é" * 101 + "\ta.fq"], "too long"),
        (["{a}\ta.fq", "%7Ba%7D\tb.fq"], "row 3: .* would share a folder"),
        (["x\ta.fq\t1", "x\tb.fq\t2"], "row 3: sample 'x' has ploidy 2 here, but 1 in .*row 2"),
        (["x\ta.fq", "x\tgone.fq"], "row 3: there is no file gone.fq. Give its full path"),
        (["x\ta.fq\t\tgone.fa"], "row 2: there is no file gone.fa"),
        (["x\t*.fq"], "patterns and lists are not expanded"),
        (["x\ta.fq,b.fq"], "patterns and lists are not expanded"),
        (["x\t../" + "a/" * 50_000], "row 2: .* is too long for a path"),
        (["x\tsheets"], "sheets is a folder"),
        (["x\ts3://bucket/a.fq"], "not a local file"),
    ],
)
def test_a_mistake_in_the_samples_names_the_row_and_the_cure(rows, message):
    with pytest.raises(KmerlightError, match=message):
        from_sheet(*rows)


def test_a_pipe_is_refused_as_it_cannot_be_read_twice():
    os.mkfifo("pipe.fq")
    with pytest.raises(KmerlightError, match="cannot be read twice"):
        from_sheet("x\tpipe.fq")


@pytest.mark.parametrize(
    ("first", "second", "how"),
    [
        ("x", "X", "in case"),
        ("e\u0301", "\u00c9", "in case"),
        ("A1", "\uff21\uff11", "in the width"),
        ("x", "x.", "in the punctuation at their end"),
        ("x_;", "x\u3002", "in the punctuation at their end"),
    ],
)
def test_names_that_look_alike_get_a_warning(first, second, how):
    with pytest.warns(KmerlightWarning, match=f"row 3: '{second}' and '{first}' differ only {how}"):
        assert len(from_sheet(f"{first}\ta.fq", f"{second}\tb.fq")) == 2


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("names", [("1.1", "11"), ("CD4", "CD4+"), ("e", "\u00e9")])
def test_names_that_really_differ_get_none(names):
    assert len(from_sheet(f"{names[0]}\ta.fq", f"{names[1]}\tb.fq")) == 2


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("forms", [("zo\u00e9", "zoe\u0301"), ("zoe\u0301", "zo\u00e9")])
def test_a_name_in_two_unicode_forms_is_one_sample_as_first_typed(forms):
    assert paths(from_sheet(f"{forms[0]}\ta.fq", f"{forms[1]}\tb.fq")) == {forms[0]: ["a.fq", "b.fq"]}
    inline = plan_run({"samples": {forms[0]: "a.fq", forms[1]: "b.fq"}}).samples
    assert paths(inline) == {forms[0]: ["a.fq", "b.fq"]}


@pytest.mark.parametrize("name", ["x" * 48, "x" * 151, "x" * 200, "a b" * 66])
def test_a_job_s_wildcards_fit_the_one_folder_name_that_slurm_makes_of_them(name):
    samples = {name: "f" * 250 + ".fq", name[:-1] + "y": "b.fq"}
    sample, other = plan_run({"samples": samples}, files_exist=False).samples
    batch = Batches([], None).cover(range(200, 256))[200]
    assert len("_".join([sample.key, batch, *sample.files])) <= 255
    assert sample.key != other.key


def test_the_rows_that_nodes_get_give_the_same_jobs_without_the_sheet_or_the_files(monkeypatch):
    from_sheet("x\tc.fq\t2\ta.fq", "y\tb.fq", "x\ta.fq")
    run = plan_run({"samples": "sheets/my.tsv"})
    monkeypatch.chdir("sheets")
    on_node = plan_run({"samples": run.rows()}, files_exist=False)
    assert on_node.rows() == run.rows()
    assert [[*sample.files] for sample in on_node.samples] == [[*sample.files] for sample in run.samples]


@pytest.mark.parametrize(
    "samples",
    [
        {"x": ["a.fq", Path("b.fq")], "y": "sheets/c.fq"},
        {"x": {"fq1": "a.fq", "fq2": "b.fq", "ploidy": None}, "y": {"reads": ["sheets/c.fq"]}},
        [
            {"sample": "x", "reads": "a.fq"},
            {"sample": "x", "reads": "b.fq"},
            {"sample": "y", "bam": "sheets/c.fq"},
        ],
    ],
)
def test_the_config_can_give_the_samples_itself(samples):
    assert paths(plan_run({"samples": samples}).samples) == {"x": ["a.fq", "b.fq"], "y": ["sheets/c.fq"]}


@pytest.mark.parametrize(
    ("samples", "message"),
    [
        ({1: "a.fq"}, "sample 1: the name was not read as text.*quotes"),
        ({"x": []}, "sample 'x' has no read file"),
        ({"x": {"raeds": "a.fq"}}, "Did you mean 'reads' for 'raeds'"),
        (["a.fq"], "lists no samples"),
        ("gone.tsv", "gone.tsv: the sample sheet cannot be read"),
    ],
)
def test_a_mistake_in_the_config_s_samples_names_the_entry(samples, message):
    with pytest.raises(KmerlightError, match=message):
        plan_run({"samples": samples})


def test_a_module_may_name_reads_that_do_not_exist_yet():
    assert paths(plan_run({"samples": {"x": "./later.fq"}}, files_exist=False).samples) == {"x": ["later.fq"]}


WITH_ASSEMBLY = "sample\treads\tassembly"


def test_each_row_may_give_a_haplotype_of_the_assembly():
    for name in ("sheets/hap1.fa", "hap2"):
        Path(name).touch()
    x, y = from_sheet("x\ta.fq\thap1.fa", "x\tb.fq\thap2", "y\tc.fq\tNA", header=WITH_ASSEMBLY)
    assert (list(x.assemblies), y.assemblies) == (["sheets/hap1.fa", "hap2"], {})


def test_a_missing_assembly_is_refused_with_its_row():
    with pytest.raises(KmerlightError, match=r"row 2: there is no file gone\.fa\.gz"):
        from_sheet("x\ta.fq\tgone.fa.gz", header=WITH_ASSEMBLY)


@pytest.mark.parametrize("label", ["GRCh38.p14", "https://example.org/genome.fa"])
def test_an_assembly_column_that_only_names_one_gets_one_warning(label):
    with pytest.warns(KmerlightWarning, match="is no file here, and is not graded") as warned:
        samples = from_sheet(f"x\ta.fq\t{label}", f"y\tb.fq\t{label}", header=WITH_ASSEMBLY)
    assert (len(warned), [sample.assemblies for sample in samples]) == (1, [{}, {}])


def test_the_rows_sent_to_a_node_give_the_same_samples():
    Path("x.fa").touch()
    given = {"x": {"reads": ["a.fq", "b.fq"], "assembly": "x.fa", "ploidy": 8}, "y": "sheets/c.fq"}
    again = plan_run({"samples": plan_run({"samples": given}).rows()}).samples
    assert [(each.ploidy, list(each.assemblies)) for each in again] == [("8", ["x.fa"]), ("auto", [])]
    assert paths(again) == {"x": ["a.fq", "b.fq"], "y": ["sheets/c.fq"]}
