"""P-greedy nodes, with a proof of each choice."""
