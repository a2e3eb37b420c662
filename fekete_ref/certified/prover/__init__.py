"""What a verdict of `prove` rests on. docs/rules.md proves each step.

`decision.py` reads a `statement.py` and keeps its `cover.py`, whose tasks the `rules` settle.
`signature.py` lists all that a rule may call on.
"""
