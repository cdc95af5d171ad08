"""From tables to ``Readings``. Start at ``read_detectors``, or at ``read_sites`` for a list alone.

``layouts`` finds the speeds' columns. Each row gets its station from ``row_stations``, its step
from ``time_steps`` and its speed from ``measures``, and ``speed_array`` puts them together.
Every step writes in one ``Notes``, which becomes the report.
"""
