"""Confirm fekete-ref's tables with a second arithmetic: Python's integers, and nothing else.

A record is a question with its stored answers. The checker reads the question, encloses the true
answers from their definitions, and confirms the record if both ends of each enclosure round to
what is stored.

Start with PROOFS.md. It gives the order in which to read these files, and proves each step. A "§"
in a docstring names one of its sections.
"""
