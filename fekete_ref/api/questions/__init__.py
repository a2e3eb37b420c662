"""From the arguments of a call to a model: the one way, for every quantity."""
