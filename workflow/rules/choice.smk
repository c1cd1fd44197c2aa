checkpoint refine:
    """List the k values of a sample's second pass, near the best of the first."""
    input:
        profiles=k_files(SAMPLE, CONFIG.ks, ["profile.json"]),
    output:
        ks=SECOND_PASS,
    log:
        "<logs>/refine/{sample}.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=100,
        runtime=5,
    shell:
        logged("kmerlight step refine --output={output.ks:q} -- {input.profiles:q}")


if hasattr(checkpoints, "refine"):
    SHARED["refine"] = checkpoints.refine


# A name that Snakemake cannot spell has an encoded folder, and gets a link to it under the name itself.
rule choose_k:
    """Choose a sample's k, and write its page."""
    input:
        unpack(choice_inputs),
    output:
        best_k=f"{SAMPLE}/best_k.txt",
        choice=f"{SAMPLE}/choice.json",
        table=f"{SAMPLE}/histograms.dat",
        audit=f"{SAMPLE}/audit.json",
        page=report(
            f"{SAMPLE}/report.html",
            caption="../report/sample.rst",
            category="Kmerlight",
            subcategory="Samples",
            labels={"sample": "{sample}"},
        ),
    log:
        "<logs>/choose_k/{sample}.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=150,
        runtime=5,
    params:
        folder=lambda w, output: os.path.dirname(output.page),
        name=lambda w: sample_of(w).name,
        ks=lambda w: ",".join(map(str, all_ks(w))),
        audits=lambda w, input: input.get("audits"),
    shell:
        logged("""
            kmerlight step sample --name={params.name:q} --audit {params.audits:q}
            -k {params.ks} -- {params.folder:q} &&
            cd -- {params.folder:q}/.. &&
            if [ ! -e ./{params.name:q} ]; then ln -s -- {wildcards.sample:q} {params.name:q}; fi
            """)


rule summary:
    """Gather all samples into the run's table and page, and MultiQC's content."""
    input:
        choices=[f"{SAMPLE.format(sample=sample.folder)}/choice.json" for sample in RUN.samples],
    output:
        table=report(
            RUN_FILES["table"],
            caption="../report/summary.rst",
            category="Kmerlight",
            subcategory="All samples",
            labels={"file": "table"},
        ),
        page=report(
            RUN_FILES["page"],
            caption="../report/summary.rst",
            category="Kmerlight",
            subcategory="All samples",
            labels={"file": "page"},
        ),
        multiqc_table=RUN_FILES["multiqc_table"],
        multiqc_plot=RUN_FILES["multiqc_plot"],
    log:
        "<logs>/summary.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=300,
        runtime=10,
    params:
        folder=lambda w, output: os.path.dirname(output.page) or os.curdir,
        samples=lambda w, input: [os.path.dirname(choice) for choice in input.choices],
        order=[sample.folder for sample in RUN.samples],
    shell:
        logged("kmerlight step run --output={params.folder:q} -- {params.samples:q}")
