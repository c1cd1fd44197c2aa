# The audit runs beside the sketch, so that it checks the same engine on the same node,
# and a sketch that fails it is not kept.
rule sketch:
    """One pass over one file, for a batch of k."""
    input:
        reads=read_files,
    output:
        sketches=directory(SKETCHES),
        audit=AUDIT,
    log:
        "<logs>/sketch/{key}/k{batch}/{file}.log",
    conda:
        ENVIRONMENT
    threads: sketch_threads
    resources:
        mem_mb=sketch_memory,
        runtime=sketch_minutes,
    params:
        arguments=sketch_arguments,
        stamps=untracked_stamps,
    shell:
        logged("""
            kmerlight audit --threads=1 --json={output.audit:q} {params.arguments:q} & audit=$!;
            kmerlight sketch --threads={threads} --output={output.sketches:q} {params.arguments:q};
            sketched=$?; wait $audit && exit $sketched
            """)


rule fit:
    """Merge a sample's sketches, and fit the histogram of each k in the batch."""
    input:
        sketches=sample_sketches,
    output:
        fits=directory(FITS),
    log:
        "<logs>/fit/{key}/k{batch}.log",
    conda:
        ENVIRONMENT
    threads: fit_threads
    resources:
        mem_mb=fit_memory,
        runtime=fit_minutes,
    params:
        sketches=sketch_files,
        ploidy=lambda w: sample_of(w).ploidy,
        estimator=CONFIG.estimator,
    shell:
        logged("""
            kmerlight step fit --threads={threads} --ploidy={params.ploidy} --estimator={params.estimator}
            --output={output.fits:q} -- {params.sketches:q}
            """)


rule histogram:
    """Put one k's histogram and fit in the sample's folder."""
    input:
        fits=fits_with_k,
    output:
        hist=f"{SAMPLE}/k{{k}}.hist",
        json=f"{SAMPLE}/k{{k}}.json",
        profile=f"{SAMPLE}/k{{k}}.profile.json",
    log:
        "<logs>/histogram/{sample}/k{k}.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=50,
        runtime=5,
    shell:
        logged("""
            for file in {output:q}; do
                cp -- {input.fits:q}/"${{file##*/}}" "$file.part" && mv -- "$file.part" "$file" || exit 1;
            done
            """)
