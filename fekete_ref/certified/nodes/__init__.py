"""The families of nodes, and the certificates that enclose them."""
