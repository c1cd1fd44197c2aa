"""The standard workload in each of its forms, and KMC's exact histograms of it. Each is made once."""

import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.sketch import large_genome
from benchmarks.sketch.processes import Cost, timed

WORK = Path(os.environ.get("KMERLIGHT_BENCH_DIR", Path(__file__).parents[1] / "work" / "standard")).absolute()
SWEEP = (15, 21, 27, 31, 41, 51, 61, 63, 71, 81, 91)
JUDGED_KS = (15, 21, 63)
GENOME_SIZE = 22_950_000  # the bases that are not N
BACTERIUM_SIZE = 4_639_675


def fastq() -> Path:
    """50x of 23 Mb of human chromosome X, in reads of 100 bases: 2.47 GB."""
    genome = _made(
        "genome.fa",
        'zcat "$(dpkg -L smalt-examples | grep hs37chrXtrunc.fa.gz)"'
        " | seqkit subseq -r 10000001:33000000 > out",
    )
    return _made(
        "standard.fq", f"art_illumina -ss HS25 -l 100 -f 50 -na -rs 1 -i {_quoted(genome)} -o a; mv a.fq out"
    )


def halves() -> list[Path]:
    reads = _quoted(fastq())
    middle = f"n=$(( $(wc -l < {reads}) / 8 * 4 ))"
    return [
        _made("standard_1.fq", f"{middle}; head -n $n {reads} > out"),
        _made("standard_2.fq", f"{middle}; tail -n +$((n + 1)) {reads} > out"),
    ]


def gzipped_pair() -> list[Path]:
    return [_made(f"{half.name}.gz", f"gzip -4 < {_quoted(half)} > out") for half in halves()]


def bacterium_pair() -> list[Path]:
    """60x of Escherichia coli MG1655, in pairs of 150 bases: 280 Mb."""
    art = "art_illumina -ss HS25 -p -m 400 -s 50 -l 150 -f 60 -na -rs 1 -i genome.fa -o mate"
    genome = 'zcat "$(dpkg -L ragout-examples | grep MG1655)" > genome.fa'
    folder = _made("bacterium", f"{genome}; {art}; gzip -4 mate?.fq; mkdir out; mv mate?.fq.gz out")
    return [folder / f"mate{mate}.fq.gz" for mate in (1, 2)]


def bam() -> Path:
    return _made("standard.bam", f"samtools import -@2 -O bam -0 {_quoted(fastq())} -o out")


def bam_halves() -> list[Path]:
    return [
        _made(f"{half.stem}.bam", f"samtools import -@2 -O bam -0 {_quoted(half)} -o out")
        for half in halves()
    ]


def large_pair() -> list[Path]:
    """10 Gb from a genome of 1 Gb. It is FASTA, so that it fits in the page cache beside ntCard."""
    program = shlex.join(
        ["env", f"PYTHONPATH={Path(__file__).parents[2]}", sys.executable, "-m", large_genome.__name__]
    )
    return [_made(f"large_{file + 1}.fa", f"{program} {file} > out") for file in range(large_genome.FILES)]


def exact_histogram(k: int) -> dict[int, int]:
    path = _made(
        f"kmc{k}.hist",
        f"kmc -k{k} -m4 -ci1 -cs1000000 {_quoted(fastq())} db .;"
        "kmc_tools transform db histogram all -cx1000000; awk '$2 > 0' all > out",
    )
    return read_bins(path)


def time_kmc(inputs: Sequence[Path], k: int, threads: int) -> tuple[Cost, dict[int, int]]:
    """From the reads to their exact histogram."""
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        Path(scratch, "files").write_text("".join(f"{path}\n" for path in inputs))
        count = f"kmc -k{k} -t{threads} -ci1 -cs1000000 @files db ."
        histogram = f"kmc_tools -t{threads} transform db histogram all -cx1000000"
        cost = timed(["bash", "-ec", f"cd {shlex.quote(scratch)}; {count}; {histogram}"])
        return cost, read_bins(Path(scratch, "all"))


def read_bins(path: Path) -> dict[int, int]:
    """The bins of our files, KMC's or ntCard's."""
    rows = (line.split() for line in path.read_text().splitlines())
    return {int(multiplicity): int(count) for multiplicity, count in rows if multiplicity.isdigit()}


def relative_errors(bins: dict[int, int], exact: dict[int, int], lambda_: float = 1000) -> list[float]:
    """Of the bins that hold at least 1 / lambda of the distinct k-mers."""
    least = sum(exact.values()) / lambda_
    return [bins.get(i, 0) / count - 1 for i, count in exact.items() if count >= least]


def rms_error(bins: dict[int, int], exact: dict[int, int]) -> float:
    errors = relative_errors(bins, exact)
    return float((sum(error**2 for error in errors) / len(errors)) ** 0.5)


def _made(name: str, script: str) -> Path:
    """The file, made if need be by a script that writes `out` in an empty folder."""
    path = WORK / name
    if not path.exists():
        print(f"making {path}", file=sys.stderr)
        WORK.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=WORK) as scratch:
            result = subprocess.run(["bash", "-ec", script], cwd=scratch, capture_output=True, text=True)
            if result.returncode or not Path(scratch, "out").stat().st_size:
                sys.exit(
                    f"{script}\nfailed; docs/benchmarks.md lists what it needs.\n{result.stderr[-2000:]}"
                )
            Path(scratch, "out").rename(path)
    return path


def _quoted(path: Path) -> str:
    return shlex.quote(str(path))
