"""The thesis's method. Read ``ihc``, ``relaxation``, ``bisection``, then ``discretization``."""
