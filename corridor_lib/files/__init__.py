"""Agencies' files in, plans out.

``detectors.read_detectors`` takes each file, or DataFrame, through four stages.

1. Open it. ``finding`` lists the files, and ``opening`` makes each a ``Table`` (see ``tables``).
   Text goes through ``decoding`` and ``delimited``, a workbook through ``workbooks``, and its
   sheets, like any DataFrame, through ``frames``. ``headers`` finds the row of names, and
   ``columns`` their roles. From here on, the format makes no difference.
2. Learn the road. ``stations`` reads any station list, ``segments`` gives mileposts to a list of
   lengths, and ``roads`` decides what lies on the chosen road.
3. Read the rows. ``layouts`` finds the speeds' columns, and ``gathering`` takes a chunk at a time.
   ``locating`` gives each row its station, ``timeline`` its step (from ``stamps``), and
   ``measures`` its speed. pandas parses the chunk, and ``cells`` reads each distinct text once.
4. Put them together. ``averaging`` makes one array, ``empty_road`` fills in the quiet steps, and
   ``gathering`` returns the ``Readings``.

Every stage writes in one ``Notes``, which becomes the report. ``units`` and ``limits`` are shared.

``station_lists.read_sites`` needs only stages 1 and 2. ``plan_files`` saves a plan through
``writing``, and reads it back through ``plan_table`` and stage 1.
"""
