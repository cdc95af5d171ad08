"""A plan to a file, and back.

``contents`` is what a file or a page says of a plan. ``saving`` puts that in the columns that
``plan_files`` lists, and ``writing`` puts the bytes on disk. ``reading`` takes them back, and
``edits`` looks for rows that have been changed since.
"""
