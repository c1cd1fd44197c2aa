"""The paper's formulas (sections II-B and II-C)."""


def error_coverage(true_coverage: float, erroneous_kmers: float, total_kmers: float) -> float:
    """Return the erroneous k-mers per position of the genome: lambda_e = lambda' N_e / (N - N_e)."""
    return true_coverage * erroneous_kmers / (total_kmers - erroneous_kmers)


def genome_size(total_kmers: float, coverage: float) -> float:
    """Return g = N / lambda, where lambda = lambda' + lambda_e."""
    return total_kmers / coverage


def base_coverage(coverage: float, read_length: float, k: int) -> float:
    """Return the base coverage c, from the k-mer coverage lambda = c (l - k + 1) / l."""
    return coverage * read_length / (read_length - k + 1)
