"""Search, guesses and budgets. A fault here can cost time or an answer, but not its truth."""
