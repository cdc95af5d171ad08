"""From speeds to q and e. Start at ``readings``, then ``pair_errors``."""
