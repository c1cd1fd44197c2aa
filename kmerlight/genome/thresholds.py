"""The numbers that are judgements, each with its reason."""

HARMLESS_GAPS_PER_MEGABASE = 1.0  # repeats break contigs more often than this
MAX_PLOIDY = 6
