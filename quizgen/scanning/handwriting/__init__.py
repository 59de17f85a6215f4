"""Reading handwritten numbers, one character to a cell. It knows nothing of exams, and never sees a key."""

PER_MM = 5
CELL = (32, 38)
"""The width and height of a cell, in pixels."""
WINDOW = (40, 48)
"""What the network is shown: the cell and a margin, since handwriting strays over the lines."""
