"""Run a function over a grid of parameters, and collect a table. Start at ``run``."""
