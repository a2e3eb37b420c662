"""What rounding can do to an answer, and whether a library's answer passes."""
