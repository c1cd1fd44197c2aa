checkpoint refine:
    """List the k values of a sample's second pass, near the best of the first."""
    input:
        fits=lambda w: fits_of(w, CONFIG.ks),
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
        disk_mb=job_disk,
        runtime=5,
    params:
        ks=",".join(map(str, CONFIG.ks)),
    shell:
        copied_or(
            "{input.fits[0]:q}",
            f"cp -- {{input.fits[0]:q}}/{SECOND_PASS_FILE} {{output.ks:q}}",
            "refine -k {params.ks} --output={output.ks:q} -- {input.fits:q}",
        )


if hasattr(checkpoints, "refine"):
    SHARED["refine"] = checkpoints.refine


rule assess:
    """Grade a sample's assembly against the sketches of its reads."""
    input:
        sketches=graded_sketches,
        assemblies=assembly_files,
        record=lambda w: record_of(sample_of(w)),
    output:
        grade=GRADE,
    log:
        "<logs>/assess/{key}.log",
    conda:
        ENVIRONMENT
    threads: assess_threads
    resources:
        mem_mb=assess_memory,
        disk_mb=job_disk,
        runtime=assess_minutes,
    params:
        engine=CONFIG.engine,
        sketches=lambda w, input: [f"{folder}/k{GRADED_K}.sketch" for folder in input.sketches],
        k=GRADED_K,
        assemblies=lambda w, input: flagged("--assembly", as_found(sample_of(w).assemblies, input.assemblies)),
        stamps=lambda w: stamps_of(sample_of(w).assemblies),
    shell:
        logged("""
            kmerlight step assess --threads={threads} --engine={params.engine} {params.assemblies:q}
            --record={input.record:q} --output={output.grade:q} -- {params.sketches:q}
            """)


rule expected_genome:
    """Sample the sites of a genome, once for all the samples that should be of its species."""
    input:
        genome=lambda w: user_file(EXPECTED_GENOMES[w.file], "`expected_genome`"),
    output:
        sites=EXPECTED,
    log:
        "<logs>/expected_genome/{file}.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=needs.sketch_memory_mb(0, CONFIG.settings, 1),
        disk_mb=job_disk,
        runtime=30,
    params:
        engine=CONFIG.engine,
        genome=lambda w, input: as_found([EXPECTED_GENOMES[w.file]], input.genome),
        stamps=lambda w: stamps_of([EXPECTED_GENOMES[w.file]]),
    shell:
        logged("""
            kmerlight step expected --threads={threads} --engine={params.engine} --output={output.sites:q}
            -- {params.genome:q}
            """)


# A name that Snakemake cannot spell has an encoded folder, and gets a link to it under the name itself.
rule choose_k:
    """Choose a sample's k, and write its page."""
    input:
        second_pass=[SECOND_PASS] if CONFIG.second_pass else [],
        fits=lambda w: fits_of(w, all_ks(w)),
        histograms=lambda w: k_files(SAMPLE, all_ks(w), ["hist"]),
        audits=sample_audits,
        grade=sample_grade,
        expected=expected_sites,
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
        evidence=[f"{SAMPLE}/sample.sites", f"{SAMPLE}/sample.reads", f"{SAMPLE}/library.json"],
    log:
        "<logs>/choose_k/{sample}.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: page_threads
    resources:
        mem_mb=lambda w, threads: needs.page_memory_mb(threads),
        disk_mb=job_disk,
        runtime=5,
    params:
        folder=lambda w, output: os.path.dirname(output.page),
        name=lambda w: sample_of(w).name,
        ks=lambda w: ",".join(map(str, all_ks(w))),
        audits=lambda w, input: flagged("--audit", input.audits),
        grade=lambda w, input: flagged("--grade", input.grade),
        limits=lambda w, input: limit_options(w) + flagged("--expected-sites", input.expected),
    shell:
        logged("""
            kmerlight step sample --name={params.name:q} {params.audits:q} {params.limits:q}
            {params.grade:q} --threads={threads} -k {params.ks} --output={params.folder:q} -- {input.fits:q} &&
            cd -- {params.folder:q}/.. &&
            if [ ! -e ./{params.name:q} ]; then ln -s -- {wildcards.sample:q} {params.name:q}; fi
            """)


rule summary:
    """Compare the samples, and gather them into the run's table and page, and MultiQC's content."""
    input:
        choices=[f"{SAMPLE.format(sample=sample.folder)}/choice.json" for sample in RUN.samples],
        records=lambda w: [record_of(sample) for sample in RUN.samples],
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
        passed=RUN_FILES["passed"],
        multiqc_table=RUN_FILES["multiqc_table"],
        multiqc_plot=RUN_FILES["multiqc_plot"],
    log:
        "<logs>/summary.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=needs.summary_memory_mb(len(RUN.samples)),
        disk_mb=job_disk,
        runtime=10 + len(RUN.samples) // 50,
    params:
        folder=lambda w, output: os.path.dirname(output.page) or os.curdir,
        samples=lambda w, input: list(map(summary_line, RUN.samples, input.choices, input.records)),
        order=[sample.folder for sample in RUN.samples],
    shell:
        logged(r"printf '%s\n' {params.samples:q} | kmerlight step run --output={params.folder:q}")
