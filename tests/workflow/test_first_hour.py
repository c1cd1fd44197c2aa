"""The README's way from a sequencer's folder to the run's page."""

import re

import pytest

from tests.workflow.project import BIN, CHECKOUT


def test_the_readme_s_two_commands_lead_from_a_folder_to_the_report(project):
    commands = re.search(r"```sh\n(kmerlight sheet .*\n.*)\n```", (CHECKOUT / "README.md").read_text())[1]
    for seed, name in enumerate(["a_S1_L001_R1", "a_S1_L001_R2", "a_S1_L001_I1", "Undetermined_S0_L001_R1"]):
        project.write_reads(f"reads/{name}_001.fastq", seed)
    said = project.run("bash", "-ec", f'PATH="{BIN}:$PATH"\n{commands}').said
    [row] = project.summary()
    assert (row["sample"], row["status"]) == ("a", "ok")
    assert int(row["genome_size"]) == pytest.approx(20_000, rel=0.03)
    assert (project / "results/report.html").is_file()
    assert "kmerlight: warning" not in said  # these reads of 100 bases are too short for k = 101


@pytest.mark.parametrize(("version", "patched"), [("9.27.2", True), ("9.28.0", False), ("10.0.0", False)])
def test_snakemake_is_patched_only_in_the_versions_that_were_tried(project, version, patched):
    (project / "Snakefile").write_text(f"""import snakemake
snakemake.__version__ = "{version}"
include: "{CHECKOUT}/workflow/rules/internals.smk"
onstart:
    calm_scheduler()
    print("patched:", "_schedule_reevalutation" in vars(workflow.scheduler))
rule:
    output: touch("done")
""")
    assert f"patched: {patched}" in project.snakemake().said
