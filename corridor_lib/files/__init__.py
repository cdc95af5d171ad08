"""Agencies' files in, plans out, in three stages.

tables/     from bytes or a DataFrame to a table. After this, the format makes no difference
readings/   from tables to ``Readings``, or from a station list to ``Sites``
plans/      a plan to a file, and back
"""
