"""The parts of the search for the true optimum. Start reading at ``labels``, then ``search``."""
