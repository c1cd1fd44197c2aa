# Snakemake cannot make an output temporary for some jobs only, so `sketch` has two folders, and one stays
# empty. With a storage plugin every file counts as large, and a node would not upload a temporary folder.
TEMPORARY = {} if HAS_STORAGE else {"small_sketches": temp(directory(SMALL_SKETCHES))}


# The audit is part of this job, so that it checks the same engine on the same node,
# and a sketch that fails it is not kept.
rule sketch:
    """One pass over a group of files, for a batch of k."""
    input:
        reads=read_files,
    output:
        **TEMPORARY,
        sketches=directory(SKETCHES),
        audit=AUDIT,
    log:
        "<logs>/sketch/{key}/k{batch}/{file}.log",
    conda:
        ENVIRONMENT
    threads: sketch_threads
    resources:
        mem_mb=sketch_memory,
        disk_mb=sketch_disk,
        runtime=sketch_minutes,
    params:
        folder=lambda w, output: output.sketches if group_of(w).is_large else output.small_sketches,
        folders=lambda w, output: [output.sketches, *(output[name] for name in TEMPORARY)],
        options=lambda w: sketch_options(w) + histogram_options(w),
        reads=read_arguments,
        stamps=lambda w: stamps_of(group_of(w).paths),
    shell:
        logged("""
            kmerlight step sketch --threads={threads} --output={params.folder:q} --audit={output.audit:q}
            {params.options:q} {params.reads:q} && mkdir -p -- {params.folders:q}
            """)


rule fit:
    """Merge a sample's sketches, and fit the histogram of each k in the batch."""
    input:
        sketches=lambda w: sketch_folders(sample_of(w), w.batch),
        record=lambda w: [] if takes_evidence(w) else [record_of(sample_of(w))],
    output:
        fits=directory(FITS),
    log:
        "<logs>/fit/{key}/k{batch}.log",
    conda:
        ENVIRONMENT
    threads: fit_threads
    resources:
        mem_mb=fit_memory,
        disk_mb=job_disk,
        runtime=fit_minutes,
    params:
        ks=lambda w: w.batch.replace("_", ","),
        stamps=sample_stamps,
        record=lambda w, input: flagged("--record", input.record),
        ploidy=lambda w: sample_of(w).ploidy,
        estimator=CONFIG.estimator,
        sweep=["--own-sweep"] if CONFIG.own_sweep else [],
    shell:
        logged("""
            kmerlight step fit --threads={threads} --ploidy={params.ploidy} --estimator={params.estimator}
            -k {params.ks} {params.sweep} {params.record:q} --output={output.fits:q} -- {input.sketches:q}
            """)


# Snakemake takes milliseconds to plan a job, so most k are published together. Both rules have the same input
# and command, and so a k can pass from one to the other without a rerun.
TOGETHER = largest_shared_batch(CONFIG.ks, [] if ON_NODE else map(batches, RUN.samples))
PUBLISH = copied_or(
    "{input.fits:q}",
    'for path in {output:q}; do sources+=({input.fits:q}/"${{path##*/}}"); done && cp -- "${{sources[@]}}" "${{path%/*}}"',
    "publish --fits={input.fits:q} -- {output:q}",
)


rule publish:
    """Put histograms and their fits in the sample's folder."""
    input:
        fits=lambda w: fits_with_k(sample_of(w), TOGETHER[0]),
    output:
        k_files(SAMPLE, TOGETHER),
    log:
        "<logs>/publish/{sample}/batch.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=50,
        disk_mb=job_disk,
        runtime=5,
    shell:
        PUBLISH


rule publish_k:
    """The same for any other k."""
    input:
        fits=lambda w: fits_with_k(sample_of(w), int(w.k)),
    output:
        k_files(SAMPLE, ["{k}"]),
    log:
        "<logs>/publish/{sample}/k{k}.log",
    wildcard_constraints:
        k="|".join(str(k) for k in range(1, MAX_K + 1) if k not in TOGETHER),
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=50,
        disk_mb=job_disk,
        runtime=5,
    shell:
        PUBLISH
