"""The papers' simulations, run on the product's own scoring and committee code.

Each module here is one experiment of `simulate`, named after the module. It defines
`run(setup: Setup) -> Iterator[Study]`.
"""
