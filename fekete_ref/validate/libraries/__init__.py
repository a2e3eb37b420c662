"""The libraries that we know, one file each. `known.py` lists them.

A file's `LIBRARY` serves `validate library`, the scoreboard and `audit`. It imports its library
only inside functions, since none is a required dependency.
"""
