"""The thresholds of comparisons and grades, each with its reason."""

# Depth
PEAK_SHARE = 0.5  # a true valley has at least this share of the recurring k-mers beyond it
LOW_TAIL = 0.02  # the share of the k-mers that a Poisson tail is fitted to: all lie in the lowest peak
LEAST_KMERS = 50  # fewer trusted k-mers in a sample give no share worth printing
LEAST_BREADTH = 0.2  # a correction for depth of more than five times is a guess
CORRECTION_ERROR = 0.05  # of a correction: depth is not quite Poisson, and neighbouring k-mers share reads

# The share of all possible k-mers that a genome holds
MOST_CHANCE = 0.01  # more would raise an identity of 95% by 0.1%
SMALL_CHANCE = 0.001  # what the advised k gives, as Merqury's does
USUAL_K = 21  # the least that is advised

# Assemblies and reads
CHROMOSOME_LENGTH = 100_000  # mean bases in a record, which no set of reads reaches
SHORT_READ = 320  # bases; no assembly has only such records
FEWEST_READS = 30  # records
LEAST_IN_PEAK = 0.2  # of the k-mers, as even noisy reads have; an assembly's repeats make lesser bumps
OVERLAPPING = 0.15  # k-mers held twice, for each one held once. The human genome has about 0.03
AT_RANDOM = 0.4  # f3 f1 / f2^2 is 2/3 or more for reads, and near 0 for haplotigs

# A genome that a sample holds at low coverage
SHALLOW_MEMBER = 5  # times as many k-mers under the valley as past it; a relative's errors give under 3

# The grade of an assembly
LEAST_WRONG_KMERS = 20  # fewer leave the QV open by more than 2 either way
AMPLE_WRONG_KMERS = 100  # what the advised size should hold: a standard error of 0.4 in QV
NEARLY_ALL = 0.9  # a sample of this share of the k-mers gains nothing from more counters
SHALLOW_SHARE = 0.1  # of the k-mers that look wrong: if more are merely unread, the QV is 0.5 too low
UNREAD_ERROR = 0.3  # of their number
SINGLE_COPY_DEPTH = 1.5  # times the depth of one copy: halfway to two, as Merqury has it
LEAST_HOMOZYGOUS = 0.03  # of an assembly's k-mers in the genome's last peak, as at 15% heterozygosity
UNRELATED = 0.5  # of an assembly's k-mers missing from deep reads: under QV 15, worse than any assembler's
VOUCHED_SHARES = 0.15, 0.003  # the chances that errors make a wrong k-mer look likely, and look certain
DOUBTFUL_DEPTH = 0.25  # of one haplotype's; a k-mer that is read less is neither plainly right nor wrong
DOUBTFUL_SHARE = 0.3  # of the k-mers that look wrong: so many more would move the QV by over 1
LEAST_DOUBTFUL = 200  # k-mers; the ends of a few chromosomes give fewer
TAIL_MARGIN = 2.0  # times a Poisson tail, since depths and error rates are never quite even
PEAK_PARTS = 0.75, 0.92, 1.08, 1.35  # of the homozygous depth
LEAST_PART = 0.05  # of that peak, for a part to be judged by
TAIL_OF_PEAK = 1.1  # for the heterozygous k-mers that are read as often as homozygous ones
# The standards of the Earth BioGenome Project
GOOD_QV, GOOD_COMPLETENESS, GOOD_DUPLICATION = 40, 0.9, 0.05
SKIPPED_QV = 10  # reads that skip some sequence may lower the QV by this much
NOTABLE_ELEMENT = 0.005  # of the genome, with all its copies. A draft of short reads lacks less than that
NOTABLE_COLLAPSE = 0.1  # of the genome; uneven depth alone gives a few hundredths

# Files of one sample
LEAST_DEPTH = 1.5  # k-mer depth from which a file holds most of its genome; 3x of short reads gives 2
LEAST_PEAK = 5  # median depth past the valley: duplicates alone can raise a lower hump
LEAST_TWICE = 0.25  # k-mers read twice for each read once; repeats alone give a shallow file under 0.1
SHARED_BY_SPECIES = 0.25  # of the sites expected; under this two files are over 6% apart
SHARED_BY_SHALLOW_FILES = 0.03  # one genome gives more from 0.03x on, whatever the duplicates
SHALLOW_DIFFERENCE = 0.015  # of positions: what single molecules of a 3% heterozygous diploid give
LEAST_DIFFERENCE = 3e-4  # of positions: over what PCR and a platform's own errors give, under two humans
LEAST_LOG_ODDS = 20.0  # chance reaches e^20 in under one of ten million pairs
ALLELE_SHARE = 0.2  # of a file's reads at a site: a tetraploid's rarest allele has a quarter
NOISY_READS = 0.015  # error rate from which errors repeat; then only alleles in every read count
UNKNOWN_DISPERSION = 2.0  # of counts over the binomial, where it cannot be measured: every read twice
DISPERSION_MARGIN = 1.25  # duplicates fatten a distribution's tails more than its variance shows
ONE_SIDED = 0.1  # private alleles of one file over the other's. Relatives have about as many each
DROPPED_ALLELES = 0.25  # of a file's variants, may be missing from another library of the same individual
MOTIF_WORDS = 16  # of the 256 around a site: a methylated motif makes up to 8, and a mammal's CpG 128
LEAST_EVEN_DEPTH = 4  # mean depth from which a file's evenness can be judged, and from which it matters
MOST_SHALLOW_SITES = 0.15  # beyond chance, at under half the mean depth; strong GC bias leaves 0.1 there
DEEP_SITE = 6  # reads in each sample, with which a difference would show
SAME_SHARE = 0.95  # of each one's sites that the other must have read, to be the same individual
NEAR_SHARE = 0.8  # of the screened k-mers, from which a sample is tested site by site against another

# Reads of another sample of the run
MAIN_GENOME_DEPTH = 0.6  # of one haplotype's depth; a contaminant of up to a third mostly lies under it
LEAST_LEAK = 0.003  # of a sample's reads; index hopping gives up to about that much
LEAST_LEAKED_KMERS = 8  # of a fingerprint; an adapter or a conserved gene gives fewer
LEAKED_BREADTH = 0.85  # of the k-mers that its depth should give. A strain 1% away has 0.8
