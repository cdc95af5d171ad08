"""What the problem is, and what a design costs. Read in this order:

1. ``corridor``          a road as functions (Corridor) or as tables (Sites)
2. ``error_functions``   shapes for e(x, a)
3. ``evaluation``        the expected error of a design, exactly and by simulation
4. ``interpolation``     from tables to functions, and ``fitting`` for a smooth e
5. ``charges``           what a gap costs: e at its midpoint, or the average of e

The rest can wait until you meet them. ``spacing`` spaces sensors evenly, ``survey`` finds the
steps along a road, and ``problem`` holds a table with its budget and its kept sensors.
``purchases`` is for money, ``per_site`` reads pandas' labels, and ``two_charges`` scores a plan
again on its ``source_road``.
"""
