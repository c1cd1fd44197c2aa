"""The judgements in the analysis of the sample of reads, each with its reason."""

# Technical sequence in fewer reads changes no figure, and nearly every real library has a trace of it.
LEAST_SHARE_OF_READS = 0.001
LEAST_READS = 10  # in a small sample, fewer could be chance

# Adapters
MISMATCH_RATE = 0.13  # read ends, where adapters lie, are the worst part of a read
SURE_OVERLAP = 12  # bases of adapter at a read's end that chance gives to under one read in 100,000
PROVING_OVERLAP = 24  # bases that show that a kit was used: kits of one maker share their first 13 to 19
CHANCE_OVERLAPS = 0.2  # shorter overlaps count where chance explains less than this share of them
MISSING_HEAD = 8  # a dimer may lack the adapter's first bases, as TruSeq's lack the A
DIMER_INSERT = 10  # a shorter insert is no fragment of the genome

# Adapters that are not listed
STRAND_RATIO = 10  # the genome is read from both strands about equally, an adapter from one
STRAND_EXCESS = 5.5  # standard errors: among a million words, some lean to one strand by chance
CONSERVED = 0.7  # a base that this share of reads agree on is the adapter's; no genome is so biased
LEAST_KNOWN_BASES = 18  # Nextera's two adapters agree on 19
DIRECTIONAL_SHARE = 0.02  # of the other reads; a genome's repeats lean to one strand in far fewer
STARTS_INSIDE = 0.25  # of those expected in the genome: no read starts inside an adapter
EXPECTED_STARTS = 10  # where fewer are expected, their absence proves nothing
ONE_PLACE = 0.8  # a sequence is tied to one place in the read where this share of its copies lie there
SHORTEST_DIMER = 50  # bases: an adapter with its index and flow-cell part is longer, and a linker shorter
DIFFERENT_STARTS = 0.5  # in a shotgun library most reads start unlike any other; among amplicons few do

# Poly-G tails
SHORTEST_TAIL = 10  # as fastp has it
OTHER_BASE_PENALTY = 3  # so a tail goes on through errors while three in four of its bases are G
TAIL_DROP = 12  # a tail is over once its score has fallen so far: by more than four errors in a row
TAIL_EXCESS = 5  # standard errors by which tails must outnumber the genome's own runs of G

# Amplicons and cut sites
PILE = 6  # times as many reads at one start as at another; duplicates and a transposase's bias give fewer
PILED_SHARE = 0.1  # of reads: errors part many from their pile
MOTIF_SHARE = 0.3  # of reads beyond chance: a file of both mates has it in half. Tagmentation gives a tenth
SHORT_READS = 0.9  # with fewer it is a long-read run, where all reads start with the kit's own adapter
LONGER_MOTIF = 0.85  # a longer motif is preferred while it keeps this share of the reads
TAG_DEPTH = 0.7  # other reads with the same start: 0.15 in a shotgun library at 45x, many at a cut site
LONGEST_SHOWN_MOTIF = 8

# Converted libraries
CONVERTED_SKEW = (
    0.5  # |C - G| / (C + G) of the median read: 0.15 in a genome, and over 0.6 in a converted plant
)
