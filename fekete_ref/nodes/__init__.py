"""Node families: their finders and the certificates that prove them."""
