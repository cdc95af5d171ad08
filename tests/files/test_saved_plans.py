import csv
import dataclasses
import math
from html.parser import HTMLParser

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import corridor_lib as cl
from corridor_lib import views

NAMES = ["=1+1", "@SUM(A1)", '<b>Peña</b> & "Co", {x}', "-2;=3\n+4", "'quoted", " =A1", "# last"]
FORMAT_1 = """\
role,milepost,name,q,unit,budget,expected_error,lower_bound,gap,optimal,plan_format,assumptions
end,10.0,Start,0.0,mi,3,12.5,10.0,0.25,no,1,One. | Two.
kept sensor,11.125,'=A,0.12,mi,3,12.5,10.0,0.25,no,1,
end,14.0,,0.0,mi,3,12.5,10.0,0.25,no,1,
"""
FORMAT_2 = """\
role,milepost,name,q,unit,budget,expected_error,lower_bound,gap,optimal,plan_format,assumptions,new,error_kind,error_unit
end,10.0,Start,0.0,mi,1,12.5,12.5,0.0,yes,2,One.,no,travel time,s²
sensor,11.1,,0.12,mi,1,12.5,12.5,0.0,yes,2,,yes,travel time,s²
end,14.0,,0.0,mi,1,12.5,12.5,0.0,yes,2,,no,travel time,s²
"""
savers = pytest.mark.parametrize(
    "save, name", [(cl.save_plan, "p.csv"), (views.save_plan_page, "p.html")]
)


@pytest.fixture
def plan():
    sites = cl.Corridor(7, 0.2, cl.PowerLaw(1, 2), start=-1).sites(np.linspace(-1, 6, 7))
    return cl.optimize(cl.Sites(sites.mileposts, 0.2, sites.e, NAMES), 5, keep=[2.5])


def test_a_saved_plan_reads_back_exactly(plan, tmp_path):
    cl.save_plan(plan, tmp_path / "p.csv")
    saved = cl.read_plan(tmp_path / "p.csv")
    assert_array_equal(saved.positions, plan.positions)
    assert saved.names == tuple(NAMES[1:-1]) and saved.keep == (2.5,) and saved.ends == (-1, 6)
    for figure in "n", "expected_error", "lower_bound", "gap", "optimal":
        assert getattr(saved, figure) == getattr(plan, figure)
    assert any("independently" in sentence for sentence in saved.assumptions)


def test_a_plan_without_sensors_or_proof(plan, tmp_path):
    empty = dataclasses.replace(cl.optimize(plan.sites, 0), gap=math.inf, optimal=False)
    cl.save_plan(empty, tmp_path / "p.csv")
    saved = cl.read_plan(tmp_path / "p.csv")
    assert len(saved.positions) == 0 and saved.gap == math.inf and not saved.optimal


@pytest.mark.parametrize("separator", ",;")
def test_no_name_starts_a_formula(plan, tmp_path, separator):
    cl.save_plan(plan, tmp_path / "p.csv")
    with open(tmp_path / "p.csv", encoding="utf-8-sig", newline="") as file:
        cells = [cell.strip() for row in csv.reader(file, delimiter=separator) for cell in row]
    assert {cell for cell in cells if cell.startswith(tuple("=+-@"))} <= {"-1.0"}


def test_format_1_stays_readable_even_after_a_spreadsheet(write):
    european = FORMAT_1.replace(",", ";").replace("12.5", "12,5").replace("11.125", "11,125")
    for content in FORMAT_1, european.replace("10.0", "10").replace("14.0", "14").encode("utf-16"):
        saved = cl.read_plan(write(content))
        assert saved.positions.tolist() == [11.125] and saved.names == ("=A",)
        assert (saved.gap, saved.unit, saved.assumptions) == (0.25, "mi", ("One.", "Two."))


@pytest.mark.parametrize(
    "content, message",
    [
        (FORMAT_1.replace("no,1", "no,4"), "plan format 4"),
        (FORMAT_1.replace("no,1", "no,2"), "no new column"),
        (FORMAT_2.replace("yes,travel", "maybe,travel"), "new must be"),
        (FORMAT_1.rpartition("end")[0], "the roles must be"),
        (FORMAT_1.replace("12.5", "9", 1), "one value on every row"),
        ("milepost,q\n1,0\n", "no plan_format column"),
        ("hello", "not a plan"),
    ],
    ids=range(7),
)
def test_other_files_are_refused(write, content, message):
    with pytest.raises(ValueError, match=message):
        cl.read_plan(write(content))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text.append(data)


def test_the_page_stands_alone_and_keeps_names_as_text(plan, tmp_path):
    views.save_plan_page(plan, tmp_path / "p.html", title="<script>x</script>")
    page = Page(tmp_path / "p.html")
    assert not page.tags & {"script", "b", "link"}
    assert [link[:22] for link in page.links] == ["data:image/png;base64,"]
    expected = {
        *NAMES,
        "<script>x</script>",
        "2.5",
        f"{plan.expected_error:.6g}",
        "0: proved optimal",
    }
    assert expected <= set(page.text)


def test_format_2_stays_readable(write):
    saved = cl.read_plan(write(FORMAT_2))
    assert (saved.new, saved.error, saved.error_unit) == ((11.1,), "travel time", "s²")


def test_a_plan_between_stations_says_what_is_new_and_what_is_modelled(simulated, plan, tmp_path):
    sites = simulated.sites(at=[20.1, 23, 25.1, 30], error="travel time")
    between = cl.optimize(sites, 2, keep=[23])
    cl.save_plan(between, tmp_path / "p.csv")
    saved = cl.read_plan(tmp_path / "p.csv")
    assert (saved.new, saved.keep, saved.names) == ((20.1, 25.1), (23,), ("SIM06", ""))
    kind = "travel time, in s²; modelled between stations"
    assert kind in repr(saved) and any("modelled" in said for said in saved.assumptions)
    views.save_plan_page(between, tmp_path / "p.html")
    text = Page(tmp_path / "p.html").text
    assert {kind, "new end", "new sensor", "kept sensor"} <= set(text)
    assert "To be built: 20.1, 25.1." in "".join(text)
    header, *rows = (tmp_path / "p.csv").read_text("utf-8-sig").splitlines()
    assert header.startswith("role,new,milepost,") and header.endswith(",assumptions")
    assert rows[1].startswith("kept sensor,no,23") and rows[2].startswith("sensor,yes,25.1")
    cl.save_plan(plan, tmp_path / "plain.csv")  # An older release can still read this one.
    assert (tmp_path / "plain.csv").read_text("utf-8-sig").startswith(FORMAT_1.split()[0] + "\n")


@savers
def test_an_earlier_file_survives_unless_replaced_successfully(
    plan, write, monkeypatch, save, name
):
    path = write("earlier", name)
    with pytest.raises(ValueError, match="overwrite=True"):
        save(plan, path)

    def full_disk(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(ValueError, match="No space left"):
        patch.setattr("os.fsync", full_disk)
        save(plan, path, overwrite=True)
    assert path.read_text() == "earlier" and list(path.parent.iterdir()) == [path]
    save(plan, path, overwrite=True)
    assert "Peña" in path.read_text(encoding="utf-8")


@savers
def test_bad_arguments_write_nothing(plan, tmp_path, save, name):
    for what, path, message in [
        (plan, "p.xlsx", "must end in"),
        (plan, f"absent/{name}", "no folder"),
        (plan.positions, name, "plan must be"),
    ]:
        with pytest.raises(ValueError, match=message):
            save(what, tmp_path / path)
    assert not list(tmp_path.iterdir())
