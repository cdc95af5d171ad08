"""The thesis's method. Read in this order:

1. ``ihc``              the error per mile that a spacing costs
2. ``relaxation``       a price for each sensor, and the closed form for a power law
3. ``bisection``        the search for any other convex e
4. ``discretization``   from a spacing to mileposts
5. ``bounds``           lower bounds, and ``dual`` for an e that is not convex
6. ``ends``             this course's repair for the reliable ends

The rest is numerical machinery. ``grid`` integrates along the road, and ``series`` sums over the
levels. The ``assumptions`` on e are checked first, and ``searches`` then chooses between ``newton``
and ``scan``.
"""
