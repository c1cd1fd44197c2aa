"""The plots' colours and dashes."""

# Okabe and Ito's colours, which stay apart under every common form of colour blindness.
BLUE, VERMILION, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
PURPLE, SKY, YELLOW = "#cc79a7", "#56b4e9", "#f0e442"
INK, GREY, PALE, GRID = "#222222", "#666666", "#c9ced4", "#eceef0"
DOUBT = "#9a4a00"
DASHED, DOTTED = (0, (3, 2)), (0, (2, 3))
