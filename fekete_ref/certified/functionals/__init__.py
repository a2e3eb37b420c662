"""The kinds of linear functionals, and `block`, from which every kernel matrix comes."""
