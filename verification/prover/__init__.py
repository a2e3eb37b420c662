"""The inequality prover. docs/prove.md proves each rule that it uses."""
