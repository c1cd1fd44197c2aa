"""The k values that are counted when the user names none."""

FIRST_K, LAST_K, STEP = 21, 121, 10
DEFAULT_KS = tuple(range(FIRST_K, LAST_K + 1, STEP))
LIGHT_KS = DEFAULT_KS[
    1:
]  # the genome is measured at the first k alone, so a smaller sketch will do for these
