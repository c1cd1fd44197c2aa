"""The assemblers' command lines, for files as people have them."""

import bz2
import gzip
import shlex
import shutil
import subprocess
from pathlib import Path

import pysam
import pytest

from benchmarks.kchoice.assemblers import CONTIGS
from benchmarks.simulation.files import write_sequences
from benchmarks.simulation.reads import Simulator, around, letters
from kmerlight import choose_k
from kmerlight.kchoice.commands import MINIA_AT_LOW_COVERAGE, assembler_commands, bloom_filter_size
from kmerlight.kchoice.rule import pick_k
from kmerlight.reads.mates import layouts_of, pair_up
from tests.kchoice.sweeps import fit, sweep

SIZE = 6000
AWKWARD = '-it\'s a "$(touch oops)", é'


@pytest.fixture(autouse=True)
def _in_tmp(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def fastq(reads):
    return "".join(f"@{name}\n{bases}\n+\n{'I' * len(bases)}\n" for name, bases in reads).encode()


def grouped(**first_headers):
    for name, header in first_headers.items():
        Path(f"{name}.fq").write_bytes(fastq([(header, "ACGT")]))
    files = layouts_of([f"{name}.fq" for name in first_headers])
    return [" ".join(file.path.removesuffix(".fq") for file in group) for group in pair_up(files)]


def test_mates_are_found_by_their_files_names_or_by_their_reads():
    assert grouped(b_L1_R2="r0", b_L1_R1="r0", b_L2_R1="r0", b_L2_R2="r0") == [
        "b_L1_R1 b_L1_R2",
        "b_L2_R1 b_L2_R2",
    ]
    assert grouped(one="M1:7:FC:1:1101:5:9 2:N:0:1", two="M1:7:FC:1:1101:5:9 1:N:0:1") == ["two one"]
    assert grouped(x1="chr-9/1", x2="chr-9/2", unpaired="chr-5/1") == ["unpaired", "x1 x2"]
    assert grouped(s_1="SRR1.1.1 length=4", s_2="SRR1.1.2 length=4") == ["s_1 s_2"]


def test_lanes_of_single_reads_are_no_mates():
    assert grouped(lane1="r0", lane2="r0") == ["lane1", "lane2"]
    assert grouped(run_1="SRR1.1", run_2="SRR2.1") == ["run_1", "run_2"]


@pytest.fixture(scope="module")
def mates():
    """(name, bases) of the first and of the second mates: 60x, from fragments of about 300 bases."""
    lab = Simulator(1)
    fragments = lab.fragments([lab.genome(SIZE)], 60 * 340 / 200, 340)
    ends = [around(row, 100)[[0, lab.rng.integers(160, 240)]] for row in lab.mutate(fragments, 0.002)]
    return [
        [(f"read{n}/{mate + 1}", letters(3 - end[1][::-1] if mate else end[0])) for n, end in enumerate(ends)]
        for mate in (0, 1)
    ]


def written(files):
    for name, content in files.items():
        Path(name).write_bytes(content)
    return list(files)


def as_bam(first, second):
    with pysam.AlignmentFile("x.bam", "wb", header={"HD": {"VN": "1.6"}}) as bam:
        for flag, reads in (77, first), (141, second):
            for name, bases in reads:
                line = f"{name[:-2]}\t{flag}\t*\t0\t0\t*\t*\t0\t0\t{bases}\t{'I' * 100}"
                bam.write(pysam.AlignedSegment.fromstring(line, bam.header))
    return ["x.bam"]


LAYOUTS = {
    "a pair": lambda *mates: written({f"x_R{m}.fq.gz": gzip.compress(fastq(mates[m - 1])) for m in (1, 2)}),
    "awkward lanes": lambda *mates: written(
        {
            f"./{AWKWARD}_L00{lane}_R{m}.fq.gz": gzip.compress(fastq(mates[m - 1][lane - 1 :: 2]))
            for lane in (1, 2)
            for m in (1, 2)
        }
    ),
    "a pair and singles": lambda first, second: written(
        {"x_1.fq": fastq(first[99:]), "x_2.fq": fastq(second[99:]), "rest.txt": fastq(first[:99])}
    ),
    "single reads in bzip2": lambda first, second: written({"x.fq.bz2": bz2.compress(fastq(first + second))}),
    "interleaved": lambda *mates: written(
        {"x.fq": fastq(read for pair in zip(*mates, strict=True) for read in pair)}
    ),
    "FASTA": lambda *mates: written(
        {f"x_{m}.fa": "".join(f">{name}\n{bases}\n" for name, bases in mates[m - 1]).encode() for m in (1, 2)}
    ),
    "BAM": as_bam,
}


def commands_for(files):
    return assembler_commands(pick_k(sweep()), layouts_of(files), 10**6)


def test_a_pair_gets_every_assembler_with_its_real_files(mates, tmp_path):
    first, second = (str(tmp_path / name) for name in LAYOUTS["a pair"](*mates))
    commands = commands_for([second, first])
    assert list(commands) == ["SPAdes", "MEGAHIT", "Shovill", "Minia", "Velvet", "ABySS"]
    assert commands["MEGAHIT"] == f"megahit -1 {first} -2 {second} -o megahit"
    assert commands["Shovill"] == f"shovill --R1 {first} --R2 {second} --gsize 1000000 --outdir shovill"


@pytest.mark.parametrize(
    ("layout", "flags"),
    [
        ("awkward lanes", "-1 -2 -1 -2"),
        ("a pair and singles", "-1 -2 -s"),
        ("single reads in bzip2", "-s"),
        ("interleaved", "--12"),
        ("FASTA", "-1 -2 --only-assembler"),
        ("BAM", "-1 -2"),
    ],
)
def test_each_file_is_given_as_what_it_is(mates, layout, flags):
    commands = commands_for(LAYOUTS[layout](*mates))
    words = shlex.split(commands["SPAdes"].rpartition("spades.py")[2])
    assert [
        word for word in words if word[0] == "-" and word not in ("-k", "-o", "--phred-offset")
    ] == flags.split()
    assert ("Shovill" in commands) == (flags.startswith("-1") and layout != "FASTA")


@pytest.mark.parametrize(("coverage", "cutoff", "of_velvet"), [(7, 2, 2), (20, 2, 3), (100, 5, 5)])
def test_velvet_s_cut_off_is_at_least_3_where_the_depth_allows(coverage, cutoff, of_velvet, mates):
    choice = pick_k(sweep([21], coverage=coverage, coverage_cutoff=cutoff))
    commands = assembler_commands(choice, layouts_of(LAYOUTS["a pair"](*mates)), 10**6)
    assert f"-abundance-min {cutoff} " in commands["Minia"]
    assert f"-cov_cutoff {of_velvet} " in commands["Velvet"]


def test_only_a_sample_with_variants_has_them_merged_and_then_gets_a_longer_k(mates):
    files = layouts_of(LAYOUTS["a pair"](*mates))
    diploid, haploid = pick_k(sweep(variants=0.01, repeats=0.025)), pick_k(sweep(repeats=0.025))
    assert diploid.best_k + 20 <= diploid.merged_k
    k, cutoff = diploid.merged_k, fit(diploid.merged_k).coverage_cutoff
    assert f"does better still, at k = {k}" in diploid.reason and "merge" not in haploid.reason
    merging, plain = (assembler_commands(choice, files, 10**6) for choice in (diploid, haploid))
    assert f"-kmer-size {k} -abundance-min {cutoff} -out minia -bulge-len-kadd" in merging["Minia"]
    assert f"velvet {k} " in merging["Velvet"] and "-max_branch_length" in merging["Velvet"]
    assert f"k={k} kc={cutoff} " in merging["ABySS"]
    assert plain["Minia"].endswith("-out minia") and plain["Velvet"].endswith("-scaffolding no")
    assert f"k={haploid.best_k} " in plain["ABySS"]


@pytest.fixture(scope="module")
def thin_diploid(tmp_path_factory):
    """At k = 71 each haplotype has a coverage of about 6."""
    lab = Simulator(1)
    reads = lab.sequenced(lab.fragments(lab.haplotypes(lab.genome(100_000), 0.003), 28))
    return write_sequences(tmp_path_factory.mktemp("diploid") / "reads.fa", reads)


@pytest.mark.parametrize(("k", "is_low"), [(21, False), (71, True)])
def test_minia_gets_further_options_where_a_haplotype_s_coverage_is_low_at_its_k(thin_diploid, k, is_low):
    choice = choose_k(thin_diploid, k=k, threads=1)
    assert (choice.profiles[k].kmer_coverage < 10) == is_low
    assert choice.commands["Minia"].endswith(MINIA_AT_LOW_COVERAGE) == is_low


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("minia"), reason="needs minia")
def test_those_options_leave_minia_with_fewer_contigs(thin_diploid):
    def contigs(command):
        subprocess.run(command, shell=True, check=True, capture_output=True, timeout=900)
        return Path(CONTIGS["Minia"]).read_text().count(">")

    command = choose_k(thin_diploid, k=71, threads=1).commands["Minia"]
    assert contigs(command) < contigs(command.removesuffix(MINIA_AT_LOW_COVERAGE)) / 2


def test_an_awkward_path_reaches_the_assembler_only_as_a_link(mates):
    files = LAYOUTS["awkward lanes"](*mates)
    preparation, _, line = commands_for(files)["MEGAHIT"].rpartition(" && ")
    subprocess.run(preparation, shell=True, check=True)
    _, _, firsts, _, seconds, *_ = line.split()
    links = [*firsts.split(","), *seconds.split(",")]
    assert [Path(link).resolve() for link in links] == [Path(files[n]).resolve() for n in (0, 2, 1, 3)]
    assert not Path("oops").exists()


def test_abyss_s_memory_grows_with_the_genome_as_in_its_manual():
    sizes = [bloom_filter_size(size, 2 * size) for size in (5e6, 100e6, 2.5e9)]
    assert sizes == ["100M", "2G", "50G"]


@pytest.mark.slow
@pytest.mark.parametrize("assembler", CONTIGS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_command_runs_as_it_is_and_assembles_the_genome(mates, layout, assembler):
    command = choose_k(LAYOUTS[layout](*mates), k=41, ploidy=1, threads=1).commands[assembler]
    if missing := [step.split()[0] for step in command.split(" && ") if not shutil.which(step.split()[0])]:
        pytest.skip(f"needs {missing[0]}")
    subprocess.run(command, shell=True, check=True, capture_output=True, timeout=900)
    contigs = next(filter(Path.exists, map(Path, [CONTIGS[assembler], "abyss-unitigs.fa"])))
    assert max(map(len, contigs.read_text().split(">"))) > 0.9 * SIZE
    assert not Path("oops").exists()
