import pytest

from kmerlight.compare.comparison import RunComparison
from kmerlight.compare.stray_files import OddFile, files_differ
from kmerlight.outputs import write_files
from kmerlight.report.command_pages import assembly_page, comparison_page, profile_page
from kmerlight.report.run_page import run_files
from tests.report import made_up


@pytest.fixture(scope="session")
def results(tmp_path_factory):
    """A run's results folder, with samples of each status and of awkward names, and the commands' pages."""
    folder = tmp_path_factory.mktemp("results")
    samples = {
        "s10": {
            "genome_size": 900_000,
            "changes": {"warnings": ["A plasmid?"], "findings": ["deep_element"]},
            "commands": {"SPAdes": made_up.COMMAND},
            "audit": made_up.audit(path="/a/very/long/path" * 9 + ".fq"),
        },
        "s9": {
            "genome_size": 1_200_000_000,
            "ploidy": 6,
            "ks": range(21, 122, 20),
            "sites": made_up.sites(6),
            "grade": made_up.grade(),
        },
        "unsure": {"status": "unreliable", "genome_size": 30_000_000, "ploidy": 2},
        "soil_" + "x" * 80: {"status": "no_fit"},
        **{name: {"ks": [21]} for name in made_up.AWKWARD_NAMES},
    }
    folders = [
        made_up.write_sample(folder / "samples" / name, name, **sample) for name, sample in samples.items()
    ]
    likeness = RunComparison(
        tuple(samples),
        made_up.families(len(samples), 4),
        same_individual=(("wt", "<b>bold"),),
        stray_files={"unsure": files_differ([OddFile("lane2.fq", "lane1.fq", 0.99, "s10")], 2)},
    )
    write_files(
        run_files({path: made_up.read_summary(path / "choice.json") for path in folders}, folder, likeness)
    )
    names = ["/a/long/path" * 6, *made_up.AWKWARD_NAMES[4:8]]
    pages = {
        "two.html": comparison_page(made_up.comparison(names[:2], [0.9893])),
        "five.html": comparison_page(made_up.comparison(names, [1, 0.9991, 0.96, None, 0, 0.92, *[0.7] * 4])),
        "assembly.html": assembly_page("contigs.fa", made_up.grade()),
    }
    write_files({folder / name: page for name, page in pages.items()})
    write_files({folder / "profile.html": profile_page("k21.hist", *made_up.fitted(ploidy=2))})
    return folder
