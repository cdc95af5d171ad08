"""From tables to ``Readings``. Start at ``read_detectors``, or at ``read_sites`` for a list alone.

``sorting`` tells readings from lists, and ``layouts`` finds the speeds' columns. Each row gets its
station from ``row_stations``, its time from ``row_times`` and its speed from ``measures``.
``time_steps`` puts the times in order, and ``speed_array`` puts it all together.
Every step writes in one ``Notes``, which becomes the report.
"""
