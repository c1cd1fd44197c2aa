"""A user's project folder, with reads, a sheet, and Snakemake to run there."""

import collections
import csv
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from kmerlight import snakefile
from tests.sequences import random_bases, shotgun, write_fastq

CHECKOUT = snakefile().parents[1]
BIN = Path(sys.executable).parent
GENOME = random_bases(20_000, 0)
# Small sketches and no compiling keep the jobs short.
LIGHT = ("engine=numpy", "counters=65536", "ploidy=1")


@dataclass(frozen=True)
class Outcome:
    status: int
    said: str

    @property
    def jobs(self):
        """How many jobs of each rule ran, or would in a dry run."""
        rules = re.findall(r"^(?:local)?(?:rule|checkpoint) (\w+):$", self.said, re.MULTILINE)
        return dict(collections.Counter(rule for rule in rules if not rule.endswith("all")))

    @property
    def sketched(self):
        """The (file name, batch of k) of each pass over reads."""
        return sorted(
            (file, batch)
            for batch, file in re.findall(r"wildcards: .*batch=(\w+), file=(\S+)-\w{12}", self.said)
        )


class Project:
    def __init__(self, folder):
        self.folder = Path(folder)
        # As if the virtual environment had not been activated.
        path = [entry for entry in os.environ["PATH"].split(os.pathsep) if Path(entry) != BIN]
        self.environment = os.environ | {"PATH": os.pathsep.join(path)}

    def __truediv__(self, name):
        return self.folder / name

    def write_reads(self, name, seed, coverage=20, genome=GENOME):
        """Reads of 100 bases, with 1 error in 200."""
        (self / name).parent.mkdir(parents=True, exist_ok=True)
        write_fastq(self / name, shotgun(genome, coverage, seed, error_rate=0.005))

    def take_files_for_large(self):
        """From now on, planning treats every file of these tests as it would one of gigabytes."""
        (self / "site").mkdir()
        (self / "site/sitecustomize.py").write_text(
            "import kmerlight.plan.groups\nkmerlight.plan.groups.LARGE_MEGABASES = 0\n"
        )
        self.environment["PYTHONPATH"] = str(self / "site")

    def write_sheet(self, rows):
        lines = ["sample\treads\tassembly", *("\t".join(row) for row in rows)]
        (self / "my.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8")

    def run(self, *command, check=True):
        result = subprocess.run(
            [str(word) for word in command],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert not (check and result.returncode), result.stdout[-6000:]
        return Outcome(result.returncode, result.stdout)

    def snakemake(self, *arguments, check=True):
        return self.run(BIN / "snakemake", "--cores", "2", *arguments, check=check)

    def workflow(self, *config, options=(), check=True):
        """Run the installed workflow on my.tsv."""
        return self.snakemake("-s", snakefile(), *options, "--config", "samples=my.tsv", *config, check=check)

    def on_cluster(self, *config):
        """The same through the cluster-generic executor. Returns the rule of each job that was submitted."""
        (self / "submit.sh").write_text('basename "$1" >>submitted.txt\nexec sh "$1" >&2\n')
        executor = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", "sh submit.sh"]
        self.workflow(*config, options=[*executor, "--jobs", "2", "--seconds-between-status-checks", "1"])
        return sorted(script.split(".")[1] for script in (self / "submitted.txt").read_text().split())

    def histogram(self, k, *reads):
        """What the command line gives for `reads`, in one pass with the LIGHT settings."""
        self.run(
            BIN / "kmerlight",
            "histogram",
            "--engine=numpy",
            "--counters=65536",
            "-k",
            k,
            "-o",
            "direct",
            "--",
            *reads,
        )
        return (self / f"direct/k{k}.hist").read_text()

    def assert_agrees_with_choose_k(self, *reads, folder="results/samples/a", config=LIGHT):
        """Both passes' histograms, their fits and the choice are those of the command."""
        direct = self / "direct"
        shutil.rmtree(direct, ignore_errors=True)
        self.run(BIN / "kmerlight", "choose-k", *reads, *(f"--{option}" for option in config), "-o", direct)
        assert len(list(direct.glob("k*.hist"))) >= 11
        for path in direct.iterdir():
            if path.name not in ("choice.json", "report.html"):  # these hold the sample's name
                assert (self / folder / path.name).read_bytes() == path.read_bytes(), path.name
        ours, theirs = (json.loads((home / "choice.json").read_text()) for home in (self / folder, direct))
        apart = dict.fromkeys(["sample", "assembly"])
        assert ours | apart == theirs | apart

    def summary(self, results="results"):
        with open(self / results / "summary.tsv", encoding="utf-8-sig", newline="") as table:
            return list(csv.DictReader(table, delimiter="\t"))

    def stamps(self, pattern):
        """When each matching file was last written."""
        stamps = {path: path.stat().st_mtime_ns for path in self.folder.glob(pattern)}
        assert stamps
        return stamps

    def clone(self):
        """Make the folder a git repository with the checkout's files as they are now."""
        listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        for name in subprocess.check_output(listing, cwd=CHECKOUT, text=True).split("\0"):
            if (CHECKOUT / name).is_file():
                (self / name).parent.mkdir(parents=True, exist_ok=True)
                (self / name).write_bytes((CHECKOUT / name).read_bytes())
        self.run("git", "init", "--quiet")
        self.run("git", "add", "--all")
        self.run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-qm", "Copy")
        return self
