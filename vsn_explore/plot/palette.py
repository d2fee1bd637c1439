"""The one palette. Its hues are Okabe and Ito's, which colour-blind people can tell apart.

A plan is always drawn on its own light ground, so it reads the same in a dark theme.
"""

PAPER = "#ffffff"
FLOOR = "#f4f1ea"  # where no camera looks
SOLID = "#8d949e"
INK = "#23282f"  # walls and text
FAINT = "#6b7280"
GLASS = "#56b4e9"

VIEW = "#2f8fd0"
VIEW_OPACITY = 0.28
CAMERA = "#005a8f"
SELECTED = "#e69f00"
LINK = "#a8468a"

MET = "#009e73"  # a zone that is covered, a target that is seen
UNMET = "#d55e00"

SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#23282f", "#8d949e")
