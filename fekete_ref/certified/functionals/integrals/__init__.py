"""How a kernel or a formula is integrated: docs/integrals.md."""
