"""From bytes or a DataFrame to a ``RawTable``, whose columns have roles.

``paths`` lists the files, and ``formats`` opens each: text through ``decoding`` and ``delimited``,
and ``workbooks`` through ``frames``. ``headers`` finds the row of names, ``columns`` their roles
and ``names`` their units, which are all in ``unit_words``. pandas parses a chunk of rows at a time,
and ``cells`` reads each distinct text once.
"""
