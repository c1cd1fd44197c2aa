"""The thresholds and priors of the genome model, each with its reason. They decide what users are told.

A pair of tuples is a curve: straight lines through those x and y, and level beyond them.
"""

Curve = tuple[tuple[float, ...], tuple[float, ...]]

MAX_PLOIDY = 8  # strawberry and sugarcane; more peaks than that run together at any usual depth
USUAL_READ_LENGTH = 150  # assumed where a histogram does not say
LONG_READ_LENGTH = 1000  # no short-read machine comes near it
LARGEST_PROKARYOTE = 15e6  # bases; smaller genomes are mostly haploid, and have no satellites
LARGEST_HAPLOID = 60e6  # bases; few fungi and algae are larger, and larger genomes are mostly diploid
REGION = 2000  # bases over which depth stays about the same, in short reads

# What counts as a peak

FEWEST_PEAK_KMERS = 200  # as sampled: a peak with fewer has no shape to fit
LEAST_PEAK_SHARE = 0.04  # of all k-mer instances; the repeats of an assembly make smaller peaks
MOST_COVERAGE = 1e6  # a peak further out is an amplicon's or an adapter's
FEWEST_KMERS = 2000  # distinct; the smallest genomes that anyone assembles have more
MOST_SINGLETONS = 0.85  # of distinct k-mers; reads of a genome at a usable depth have fewer
ON_LATTICE = 0.99  # of distinct k-mers at every second, third... multiplicity, which chance never gives
LEAST_ZIGZAG = 0.05  # the excess of even over odd multiplicities that would pass for peaks

# How closely the model is expected to fit

MODEL_TOLERANCE = 0.02  # no model of real reads is better than this share of a bin
MODEL_FLOOR = 0.002  # nor than this share of the main peak's height
NEAR_AXIS = 0.05  # of the main peak's depth: errors here have any shape, and add nothing to the size
LOOSENESS_NEAR_AXIS = 8  # so they may miss by this many times the tolerance
LOOSENESS_OF_REPEATS = 2  # as may the wide bins of high copy numbers
# Errors in repeats of every copy number trail off as i**-2, and more slowly in a genome full of them.
ERROR_TAIL_EXPONENTS = 1.5, 2.0, 2.5, 3.0, 4.0
VARIANT_CLUSTERING = 0.3, 2.0  # local rates of variants, over the usual one

# Each part's penalty, in units of chi^2, if it held all of the genome. Of two that fit, the cheaper wins.

CLUSTERING_COST = 5.0  # variants cluster in every real genome
REPEAT_COST = 10.0  # where variants and repeats would fill the same peaks, variants go first
NEAR_LEAN_COST = 10.0  # nearly every library reads some sequence a little less
GRADIENT_COST = 60.0  # for each unit of variance; a bacterium that doubles its origin pays 2
OTHER_SPLIT_COST = 25.0  # haplotypes that share variants, as in AABB
CONTINUUM_COST = 30.0  # diverged repeats: common, but they must not stand in for a peak's width
FAR_LEAN_COST = 40.0  # sequence read at half depth must not stand in for variants
HALFWAY_PEAK_COST = 100.0  # one genome has no peak between whole copy numbers
ERROR_TAIL_COST = 100.0  # errors must not stand in for the first peak
SLOW_ERROR_COST = 150.0  # errors that recur very often would look like a second genome

# Priors: -2 log of a probability, and so on the scale of chi^2

# Odd ploidies are mostly sterile, and high ones both rare and able to fit almost anything.
PLOIDY_PRIOR = {1: 0.0, 2: 1.0, 3: 5.0, 4: 4.0, 5: 9.0, 6: 8.0, 7: 13.0, 8: 10.0}
# Haploids with a quarter to a half of their length in two copies look just like diploids of 3 to 6%
# heterozygosity, so with the ploidy unknown the two are about as unusual.
DIPLOID_VARIANT_PRIOR: Curve = (0, 0.015, 0.027, 0.06, 0.1, 0.3), (0, 0, 8, 9, 25, 60)
VARIANT_PRIOR: Curve = (0, 0.015, 0.027, 0.055, 0.09, 0.3), (0, 0, 4, 5, 25, 60)
TWO_COPY_PRIOR: Curve = (0, 0.08, 0.3, 0.6, 0.7, 1), (0, 0, 11, 12, 17, 32)
# Repeats thin out with copy number, where the further peaks of a polyploid need not.
SWELLING_PRIOR: Curve = (0.01, 0.04, 0.15, 1), (0, 5, 12, 30)
# At a long k, a lone peak is far more often a haploid than a hybrid. By the share of k-mers that vary.
LONE_PEAK_PRIOR: Curve = (0.75, 0.92), (0, 8)
# Against a second haplotype that hardly differs from the first, by the share of k-mers that vary.
INBRED_PRIOR: Curve = (0.003, 0.015), (7, 0)
SMALL_DIPLOID_PRIOR: Curve = (0.05, 0.15), (5, 0)  # in a prokaryote's size, a slight shoulder is no proof
# Against a polyploid whose own peaks are nearly empty, by the share of loci in peaks of no lower ploidy.
UNSUPPORTED_PLOIDY_PRIOR: Curve = (0.005, 0.04), (10, 0)
# By the share of k-mers that all haplotypes hold. Without that peak, any further haplotype could be claimed.
FAINT_LAST_PEAK_PRIOR: Curve = (0.001, 0.01, 0.04), (14, 6, 0)
USUAL_HYBRID = 0.05  # heterozygosity that people do meet, and must hear of if it could hide
UNSEEN_PEAK_PRIOR: Curve = (0, 0.25), (20, 0)  # against a peak that cannot be seen, by its prominence
ALLOTETRAPLOID_PRIOR = 11.0  # a selfing allotetraploid shows no first peak, yet is as common as a hybrid
IMPLAUSIBLE = 20.0  # no real genome is as unusual as a prior above this

# Weighing hypotheses

MISFIT_FREEDOM = 10  # real peaks stray from any model in a few smooth ways: Student's t, not a Gaussian
# Within this score of the best, a hypothesis is a rival: a likelihood ratio of 20. At low coverage peaks run
# together, and an unusual genome can no longer show itself by them. By the main peak's depth.
RIVAL_MARGIN: Curve = (6, 12), (11, 6)
UNUSUAL_MARGIN: Curve = (6, 20), (0, 8)  # added to that by the best one's prior, which is rough if large
OPEN_PLOIDY_MARGIN = 3.0  # within this, the ploidy is open, and the lowest is reported
OTHER_SIZE = 1.25  # a rival this many times larger or smaller has read the peaks differently
HINT_TOLERANCE = 1.4  # around an expected coverage: halfway to its half and its double

# Small things at great depth

LEAST_ELEMENT_COPIES = 6  # below this stand a genome's own repeats and a polyploid's peaks
SHORTEST_ELEMENT = 1000  # bases; the smallest plasmids. A shorter unit is a satellite's or an adapter
LONGEST_ELEMENT = 0.05  # of the genome's distinct k-mers; more is another organism
ELEMENT_HALF_WIDTH = 0.25  # in log depth: organelles are read as evenly as the genome, and satellites diverge
LEAST_ELEMENT_SHARE = 0.02  # of the size; a bacterium's ribosomal operons make about half of that
MOST_ADAPTER_CLOUD = 0.5  # one-base variants of a unit, over the unit: more are a satellite's mutations
ADAPTER_KMERS = 500  # the adapters of a library with all their indices
SHORTEST_MONOMER = 100  # more k-mers at one depth than any adapter has
LEAST_ADAPTER_COPIES = 200  # rarer ones add under 1% to a bacterium
LEAST_ADAPTER_CLOUD_COPIES = 30  # its misread k-mers go with it, down to where insertion sequences begin

# What a histogram that was cut off may hide

LIKELY_REPEAT_COPIES = 1e4  # real spectra hold about as much sequence in each doubling of copies up to here
MOST_REPEAT_COPIES = 3e5  # and none goes on so beyond here
MOST_ORGANELLES = 0.15  # of the size: leaf DNA's plastids may lie wholly past a cap
FEWEST_AT_CAP = 10  # sampled k-mers at the end of a file, for it to look cut off

# Diagnostics. Shares are of the genome size.

LEAST_MARGIN = 0.01  # for what no histogram shows: the ends of chromosomes, sequence never read
WIDEST_INTERVAL = 0.10  # on either side: flow cytometry does about as well
MOST_HIDDEN = 0.25  # likely to lie past a cap; with less, the size is a useful lower bound
LEAST_CAP = 1.6  # times the main peak's depth, or the next peak cannot be seen
MOST_UNEXPLAINED = 0.05  # real single genomes leave up to 3%
MOST_SLACK = 0.06  # between the errors and the first peak, or between one and two copies
# The single-copy share below which abundant sequence may be anything, by the relative width of the peak.
# A sharp one is a genome's even among many repeats, as in maize.
LEAST_SINGLE_COPY: Curve = (0.22, 0.32), (0.08, 0.2)
MOST_REPEAT_PRIOR = 17.0  # as for 70% in two copies: a diploid's homozygous peak, unless alleles say no
MOST_UNEVENNESS = 0.35  # the coefficient of variation of depth; amplified DNA and communities have more
NOTABLE_UNEVENNESS = 0.24  # origin and terminus of a bacterium in fast growth differ by this much
NOTABLE_LEAN = 0.25  # of the heterozygosity, if all that the lean holds at half depth were variants
MOST_ERRORS = 0.03  # per base; beyond it, errors are a noisy long read's, and not random
LEAST_DEPTH = 4.0  # k-mer coverage, of all haplotypes together, for a peak to stand apart from errors
LEAST_FRAGMENTS = 2.5  # the same, without duplicates
# What we ask for where there is too little: this depth a haplotype, and twice that in a haploid.
AMPLE_COVERAGE = 15
MOST_POLYPLOID_MISFIT = 2.0  # chi^2 for each bin; with so many peaks to fill, a true one fits better
NOTABLE_SHARE = 0.03  # a lower peak, or unpaired sequence; less moves no figure. A human X and Y make 7%
NOTABLE_REPEAT_PEAK = 0.25  # at three or more copies. Off a whole copy number, a peak is unexplained

# The sample of sites

LEAST_DETECTION = 0.6  # the share of true allele pairs that must show, for the sites to test a fit
RATIO_TOLERANCE = 0.15  # real alleles are read less evenly than any binomial
RATIO_FLOOR = 2e-5  # of sites, in each bin of ratios: collapsed repeats and subclones give any genome a few
# How far variants confirm a hypothesis: by the share of its partial k-mers that they explain (a haploid's
# repeats reach 0.1, two real strains 0.6).
CONFIRMED_BY_SHARE: Curve = (0.25, 0.45), (0, 1)
CONFIRMED_BY_PAIRS: Curve = (8, 25), (0, 1)  # as sampled: one stray pair explains all of a peak that is empty
CONFIRMED_BONUS = 12.0  # for a fit that the allele pairs confirm: repeats seldom mimic them
# Counted variants are believed at any rate up to where haplotypes share too few k-mers to be one genome's.
COUNTED_VARIANT_PRIOR: Curve = (0.09, 0.13, 0.3), (0, 25, 60)
# Where fewer k-mers than this are in all haplotypes, a polyploid's last peak may be only the last that can be
# seen. It then holds more pairs than its variants call for. A peak that is not there holds far fewer.
FAINT_LAST_PEAK = 0.2
SURPLUS_PAIRS_PRIOR: Curve = (0.2, 0.4, 1.18, 2), (8, 0, 0, 12)
CHANCE_SHALLOW_PAIRS = 9  # at one haplotype's depth, as three standard errors: the peak's tail gives a few
USUAL_LOWER_PAIRS = 0.25  # of the pairs near the homozygous depth, those that belong to the peak before it
MOST_PLAIN_PLOIDY = 4  # beyond it, allele ratios lie so close that a pool of individuals matches some ploidy
# By the share of a mean haplotype that has no partner. An X can be a third of a genome, as in flies.
UNPAIRED_PRIOR: Curve = (0.2, 0.35, 0.5, 0.7), (0, 4, 20, 35)
INBRED_UNPAIRED_PRIOR: Curve = (0.05, 0.12, 0.25), (7, 10, 20)  # and more, where the rest has no variants
INBRED_BY_VARIANTS: Curve = (1e-4, 3e-4), (1, 0)
# Indels and clustered variants leave one-copy sites unpaired, in step with the paired ones. As an excess
# over those: what indels give in most genomes, and what two strains of one bacterium give in all.
USUAL_LINKED_EXCESS, MOST_LINKED_EXCESS = 0.12, 0.9
RATE_VARIATION = 0.6  # the squared coefficient of variation of the local rate of variants adds to that
CHANCE_READS = 5  # a stretch of so few reads' length can lie at half depth by chance
NOTABLE_TECHNICAL = 0.001  # of the bases; trimmed reads keep about a tenth of this
EXTREME_GC = 0.2  # from a half: PCR loses little before that
LONGEST_SHALLOW_STRETCH = 15_000  # bases, far too few for an organism of their own

# A second organism

# The least share of the reads that is reported, by its k-mer depth. Failed reads have a depth of about 1.
LEAST_FOREIGN_SHARE: Curve = (1, 2), (0.02, 0.003)
FOREIGN_GC = 0.06  # chromosomes of one genome differ less in GC content
REGIONAL_GC = 7.0  # more for a stretch, over the root of its length: 0.045 for a plastid's inverted repeat
FOREIGN_SIGNATURE = 0.09  # and in their signature: stretches of one genome differ by under 0.05
VARIANT_COMPOSITION = 0.01, 0.03  # k-mers with a variant differ a little in both, since CpG mutates most
LIKELY_FOREIGN_SHARE = 0.7  # of the homozygous peak; at less, conserved and variable sequence differ as much
# By how far its bases differ from the genome's, in units of those limits. Two species are seldom alike.
ORGANISM_PRIOR: Curve = (0.7, 0.9, 1.1, 1.6), (26, 6, -8, -20)
SHORT_ORGANISM_PRIOR: Curve = (0.04, 0.12), (60, 0)  # by its length over the genome's: plasmids are short

# A second strain or individual. Gains are in log-likelihood.

LEAST_MIXED_SITES = 20  # every real genome has a few sites that collapsed repeats or new mutations divide
SYSTEMATIC_ERRORS = 0.005  # the mean rate at a real platform's worst sites, but for copies of a neighbour
LEAST_MINOR_SHARE = 0.035  # for each haplotype, since those errors pass for 2%
MIXED_TOLERANCE = 0.08  # of a bin, which no model of real ratios beats
MIXED_GAIN = 5.0  # over a pure sample, which chance gives less than once in a thousand; also its prior
FAR_STRAINS = 0.003  # pairs for each site, from which their k-mers could move the peak
MOTIF_EXCESS = 4.0  # times its share of the sites. Of true variants, only a mammal's CpG reach that

# Long reads

# The prior of the long-read model, by the error rate. Accurate reads fit the usual peaks too.
LONG_READ_PRIOR: Curve = (0.015, MOST_ERRORS, 0.035), (-3, -35, -100)
MOST_LONG_READ_ERRORS = 0.25  # per base. A fit with more has found repeats among k-mers that were read once
MOST_SHALLOW_READS = 0.09  # under 0.6 of the median depth, beyond the usual. Pure samples have up to 0.05
CHANCE_KMERS = 0.04  # the reads' k-mers over all possible ones; with more, their errors coincide too often

# The cut-off, and the gaps that it leaves

# An assembler clears away most of the errors it is given, but cannot make up a k-mer that it is denied.
LOST_KMER_WEIGHT = 20
# Breaks in a megabase, if there are as many errors above the cut-off as genomic k-mers. Fitted to Minia.
ERROR_BREAKS = 20.0
ERROR_BREAKS_AT_VARIANTS = 5e4  # to add, times the variant sites per base
HARMLESS_GAPS_PER_MEGABASE = 1.0  # repeats break contigs more often than this
LONE_DIP_WEIGHT = 0.1  # of a gap, for a dip in one haplotype alone
SIZE_TOLERANCE = 1.15  # fits further apart in size than this have read the peaks differently
