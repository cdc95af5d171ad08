"""Beyond the thesis: tight bounds and the optimum. Start at ``bounds``, then ``labels``."""
