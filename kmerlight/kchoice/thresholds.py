"""The constants in the choice of k. Those of the break model were fitted to contigs of Minia and Velvet."""

SHORTEST_K, LONGEST_K = 17, 127  # chance repeats abound below, and common assemblers stop there
SHORTEST_SIZING_K = 15  # for the size of a genome in noisy reads, where a still shorter k gains nothing
MOSTLY_WRONG = 0.5  # of the k-mers; with fewer errors, a shorter k hardly changes the size

# Breaks in a megabase
LONG_REPEATS = 2000.0  # divided by k, the breaks at the long repeats that every genome has
SHORT_REPEATS = 6e7  # the same for short repeats, to be multiplied by the square of their share
SHORT_REPEAT_NOISE = 0.005  # the standard error of that share, and about as much as a bacterium has
SHORT_REPEAT_DECAY = 3.0  # the power of k with which that share falls: diverged copies share few long k-mers
SHARED_INSERT_BASES = 8  # so few bases before an adapter recur by chance, and join the adapter's own path
LONGEST_BUBBLE = 100  # k-mers; assemblers merge two haplotypes' paths up to about this length
UNMERGED_BUBBLES = 0.03  # of the longer ones, the share that is left when an assembler is told to merge them

AS_GOOD = 1.2  # times the fewest breaks: NG50 moves by as much between neighbouring k
WORTH_COUNTING = 1.1  # times as long contigs, for one more k to be worth reading all the reads again
WORTH_SEQUENCING = 1.5  # times as long contigs, for more reads to be of help
MOST_GAPS = 50.0  # in a megabase; with more, it is coverage that limits the contigs

# Base coverage of a haplotype. Past the first, contigs hardly grow and errors recur. Shovill cuts at 150.
AMPLE_DEPTH, EXCESS_DEPTH = 100, 200

PLATEAU_TOLERANCE = 0.005  # how far two fits of one genome differ in genomic k-mers, without any noise
PLATEAU_ERRORS = 2.5  # standard errors; among a dozen k, one strays further about once in ten samples
