"""Beyond the thesis: tight bounds and the optimum. Read in this order:

1. ``bounds``        three lower bounds, each the optimum of an easier problem
2. ``labels``        the label method, with dominance between labels
3. ``completions``   the same method run backwards, which bounds the error still to come
4. ``search``        rounds of both, from a first design by ``local_search``
5. ``optimum``       what a user calls, with ``budgets`` for many counts and ``money`` for costs
6. ``refining``      sensors anywhere, moved downhill along the ``gradient``. It needs none of 1-5

The rest make the search quick (``dominance``, ``merging``, ``coarse`` and ``effort``), or end it in
time (``stopping``). ``margins`` says what each sensor of a finished plan is worth.
"""
