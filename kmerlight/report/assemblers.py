"""The command lines that give common assemblers the chosen k."""

from kmerlight.kchoice.k_choice import KChoice
from kmerlight.kchoice.thresholds import LONGEST_K

WITH_ONE_K = {
    "Minia": "minia -in r1.fq,r2.fq -kmer-size {k} -abundance-min {cutoff} -out minia",
    "Velvet": "velveth_127 velvet {k} -fastq -shortPaired -separate r1.fq r2.fq"
    " && velvetg_127 velvet -cov_cutoff {cutoff} -exp_cov auto",
    "ABySS": "abyss-pe name=abyss k={k} kc={cutoff} B=2G in='r1.fq r2.fq'",
}
WITH_SEVERAL_K = {
    "SPAdes": "spades.py -1 r1.fq -2 r2.fq -k {ks} -o spades",
    "MEGAHIT": "megahit -1 r1.fq -2 r2.fq --k-list {ks} -o megahit",
}


def command_lines(choice: KChoice) -> dict[str, str]:
    """By assembler. A guess gets none, and nor do long reads."""
    if choice.status != "ok" or not (choice.best_k and choice.k_list) or "long_reads" in choice.findings:
        return {}
    taken = choice.best_k % 2 and choice.best_k <= LONGEST_K
    values = {"k": choice.best_k, "cutoff": choice.coverage_cutoff, "ks": ",".join(map(str, choice.k_list))}
    return {
        name: line.format(**values) for name, line in ((WITH_ONE_K if taken else {}) | WITH_SEVERAL_K).items()
    }
