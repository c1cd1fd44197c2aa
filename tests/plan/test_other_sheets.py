"""The sheets that people have made for other tools."""

import warnings
from pathlib import Path

import pytest

from kmerlight import KmerlightError
from kmerlight.plan.run import plan_run

# The sheet, each sample's reads and assemblies, and the words of its one warning.
SHEETS = {
    "BCL Convert": (
        "RGID,RGSM,RGLB,Lane,Read1File,Read2File\nAC.1,x,lib,1,a.fq,b.fq\nAC.2,x,lib,2,c.fq,d.fq",
        {"x": "a.fq b.fq c.fq d.fq"},
        None,
    ),
    "mag": (
        "sample,run,group,short_reads_1,short_reads_2,long_reads,short_reads_platform,long_reads_platform\n"
        "x,1,0,a.fq,b.fq,c.fq,ILLUMINA,OXFORD_NANOPORE\ny,1,0,,,d.fq,,OXFORD_NANOPORE",
        {"x": "a.fq b.fq", "y": "d.fq"},
        "'long_reads' is not used",
    ),
    "mag, with long reads in a run of their own": (
        "sample,run,group,short_reads_1,short_reads_2,long_reads\nx,1,0,,,c.fq\nx,2,0,a.fq,b.fq,",
        {"x": "a.fq b.fq"},
        "c.fq is not counted",
    ),
    "mag, with nanopore and HiFi reads": (
        "sample,run,long_reads,long_reads_platform\nx,1,a.fq,OXFORD_NANOPORE\nx,2,b.fq,PACBIO_HIFI",
        {"x": "b.fq"},
        "a.fq is not counted",
    ),
    "Bactopia": (
        "sample,runtype,r1,r2,se,ont\nx,paired-end,a.fq,b.fq,,\ny,single-end,,,c.fq,\nz,ont,,,,d.fq",
        {"x": "a.fq b.fq", "y": "c.fq", "z": "d.fq"},
        None,
    ),
    "Bactopia, hybrid": ("sample,r1,r2,se,ont\nx,a.fq,b.fq,,c.fq", {"x": "a.fq b.fq"}, "'ont' is not used"),
    "se and ont that mean something else": ("sample,file,se,ont\nx,a.fq,0.3,yes", {"x": "a.fq"}, None),
    "genomeassembler": (
        "sample,ontreads,hifireads,ref_fasta,ref_gff,shortread_F,shortread_R,paired\n"
        "x,a.fq,b.fq,p.fa,p.gff,,,\ny,,,p.fa,p.gff,c.fq,d.fq,true",
        {"x": "b.fq", "y": "c.fq d.fq"},
        "'ontreads' is not used",
    ),
    "bacass": (
        "ID\tR1\tR2\tLongFastQ\tFast5\tGenomeSize\nx\tNA\tNA\ta.fq\tNA\t2.8m\ny\tb.fq\tc.fq\tNA\tNA\tNA",
        {"x": "a.fq", "y": "b.fq c.fq"},
        None,
    ),
    "an assembly as fasta": ("sample,hifi_reads,fasta\nx,a.fq,p.fa", {"x": "a.fq p.fa"}, None),
    "reads as fasta": ("sample,fasta\nx,p.fa", {"x": "p.fa"}, None),
    "perhaps a reference": ("sample,fastq_1,fasta\nx,a.fq,p.fa", {"x": "a.fq"}, "'fasta' is not used"),
    "contigs": ("sample,reads,contigs\nx,a.fq,p.fa", {"x": "a.fq p.fa"}, None),
    "haplotypes": ("sample,reads,hap1,hap2\nx,a.fq,p.fa,q.fa", {"x": "a.fq p.fa q.fa"}, None),
    "primary": ("sample,reads,primary_assembly\nx,a.fq,p.fa", {"x": "a.fq p.fa"}, None),
    "two stages": (
        "sample,reads,contigs,scaffolds\nx,a.fq,p.fa,q.fa",
        {"x": "a.fq q.fa"},
        "'contigs' is not",
    ),
}


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.fq", "b.fq", "c.fq", "d.fq", "p.fa", "q.fa"):
        Path(name).write_text(">r\nACGT\n")


def planned(sheet):
    Path("my.csv").write_text(sheet)
    return {
        sample.name: " ".join([*(file.path for file in sample.files.values()), *sample.assemblies])
        for sample in plan_run({"samples": "my.csv"}).samples
    }


@pytest.mark.parametrize(("sheet", "samples", "warning"), SHEETS.values(), ids=SHEETS)
def test_its_reads_and_assemblies_are_found(sheet, samples, warning):
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert planned(sheet) == samples
    assert [warning in str(each.message) for each in caught] == [True] * bool(warning)


@pytest.mark.parametrize("section", ["[Data]", "[BCLConvert_Data],,"])
def test_the_sequencer_s_own_sheet_names_no_files(section):
    with pytest.raises(KmerlightError, match=r"Illumina's sheet .* names no read files.*kmerlight sheet"):
        planned(f"[Header]\nDate,2024\n[Reads]\n151\n{section}\nLane,Sample_ID,index\n1,x,ACGT\n")


def test_a_folder_as_samples_gets_the_command_that_makes_a_sheet():
    Path("my reads").mkdir()
    with pytest.raises(KmerlightError, match=r"kmerlight sheet 'my reads' > my\.tsv"):
        plan_run({"samples": "my reads"})


@pytest.mark.parametrize("again", ["link.fa", "{folder}/p.fa", "b.fq"])
def test_an_assembly_may_not_come_under_two_spellings_or_among_the_reads(tmp_path, again):
    Path("link.fa").symlink_to("p.fa")
    sheet = "sample,reads,assembly\nx,a.fq,p.fa\nx,b.fq,"
    assert planned(sheet + "p.fa") == {"x": "a.fq b.fq p.fa"}
    with pytest.raises(KmerlightError, match=r"row 3: the assembly .* is the same file as"):
        planned(sheet + again.format(folder=tmp_path))
