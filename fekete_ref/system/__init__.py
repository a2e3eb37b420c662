"""The linear system of a kernel, nodes, a tail and noise, and the routes that solve it."""
