"""Everything that a digit or a verdict rests on, and nothing else: docs/trust.md."""
