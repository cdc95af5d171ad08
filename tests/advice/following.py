"""Get the library's advice, and take it word for word where it is code."""

import re

import numpy as np
import pytest

import corridor_lib as cl

ROAD = cl.Corridor(10, 0.2, cl.PowerLaw(1, 2))
MILEPOSTS = np.arange(11.0)
NINE = 14.375000064  # The error on ROAD with a sensor at each mile.


def refusal(function, *arguments, **options):
    with pytest.raises(ValueError) as caught:
        function(*arguments, **options)
    return str(caught.value)


def warning(function, *arguments, **options):
    with pytest.warns(UserWarning) as caught:
        function(*arguments, **options)
    return " ".join(str(each.message) for each in caught)


def advised(message, pattern, **names):
    """The value of the code that the pattern's group picks out of the message."""
    found = re.search(pattern, message)
    assert found, message
    return eval(found[1], {"np": np, "inf": np.inf} | vars(cl) | names)
