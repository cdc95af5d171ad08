"""The thesis's method. Read ``ihc``, ``relaxation``, ``bisection``, then ``discretization``.

``bounds`` has its lower bounds, and ``ends`` this course's repair for the reliable ends. The other
modules are numerical machinery.
"""
