"""Users' formulas: the parser, the tree, and the functions that they may call."""
