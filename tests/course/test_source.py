"""Where a lesson's idea lives."""

import inspect

import numpy as np
import pytest

import corridor_lib as cl
from corridor_lib.course import in_the_library


def test_a_function_or_a_name_leads_to_its_module_and_code():
    shown = in_the_library(cl.discretize, "bisection", "exact/bounds", "discretization")
    assert repr(shown).split() == [
        "corridor_lib/continuum/discretization.py",
        "corridor_lib/continuum/bisection.py",
        "corridor_lib/exact/bounds.py",
    ]
    assert inspect.getsource(cl.discretize) in shown._repr_markdown_()


@pytest.mark.parametrize("idea", ["bisect", "*", np.linspace, 3])
def test_what_is_not_in_the_library_is_refused(idea):
    with pytest.raises(ValueError, match="not in the course's library"):
        in_the_library(idea)


def test_a_name_that_two_modules_share_gets_both_paths():
    with pytest.raises(ValueError, match="'continuum/bounds' or 'exact/bounds'"):
        in_the_library("bounds")
