def pytest_collectstart(collector):
    """A lesson's folded copy of the library's code may lag an edit, until the next refresh."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/markdown",)
