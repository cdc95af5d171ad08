"""Beyond the thesis: tight bounds and the optimum. Start at ``bounds``, then ``labels``.

``optimum`` and ``budgets`` are what a user calls. ``search`` runs the label method, with a design
to beat from ``local_search`` and a bound from ``completions``. The rest make those quick.
"""
