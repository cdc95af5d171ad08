"""What ``check`` tells a student."""

import pytest

from corridor_lib.course import check


@pytest.mark.parametrize(
    ("label", "answer", "message"),
    [
        ("1.1", ..., "not attempted"),
        ("5.1", [..., ..., ...], "not attempted"),
        ("1.2", lambda q: None, "returns nothing"),
        ("1.1", 99, "too high"),
        ("1.1", 1, "too low"),
        ("1.1", 15.6, "keep more digits"),
        ("1.1", "15.52", "one number"),
        ("1.1", float("nan"), "one number"),
        ("5.1", [6, 8.485], "a list of 3 numbers"),
        ("5.1", [6, ..., ...], "a list of 3 numbers"),
        ("1.1", lambda: 15.52, "a value, not a function"),
        ("1.2", 3, "the function itself"),
        ("1.2", lambda q: 1 / 0, "raised ZeroDivisionError"),
        ("1.2", lambda q: q.clear() or 7, "gave 7, but should give 3.01"),
    ],
)
def test_wrong_answers_are_explained_without_raising(label, answer, message):
    verdict = check(label, answer)
    assert not verdict
    assert message in repr(verdict)


def test_a_rounded_right_answer_passes():
    assert check("1.1", 15.5)


@pytest.mark.parametrize("label", ["1.9", "99.1", "one", 1.1])
def test_unknown_label_is_refused(label):
    with pytest.raises(ValueError, match="label must name an exercise"):
        check(label, 1)
