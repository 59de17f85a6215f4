"""Finding the mistake behind a wrong answer, charging it once, and grouping a class's mistakes."""
