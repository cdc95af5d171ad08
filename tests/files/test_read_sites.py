import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import corridor_lib as cl

E = cl.PowerLaw(1, 2)
TYPED = "milepost,name,q\n14,End,\n12.5,Peña Blvd,0.05\n11.25,King’s Rd,0.12\n10,Start,\n"
INVENTORY = """Station ID,Route,Direction,Mile Marker,Lane Type
1, I-0035 ,NB,1.0,Mainline
2,35,North,2.0,ML
3,IH 35,n,2.0,ml
4,Interstate 35,Northbound,3.5,
5,35,N,2.5,On Ramp
6,35,N,,ML
7,35,S,9.0,ML
8,I-35W,N,7.0,ML
9,I-35W,N,8.0,ML
"""


@pytest.mark.parametrize(
    "content",
    [
        TYPED,
        TYPED.encode("cp1252"),
        TYPED.encode().replace("ñ".encode(), b"\xf1"),
        TYPED.replace("0.05", "5%").replace("0.12", "12 %"),
        TYPED.replace(",q", ",Failure rate (%)").replace("0.05", "5").replace("0.12", "12"),
        "sep=;\n" + TYPED.replace(",", ";").replace(".", ","),
        "My road\n\n" + TYPED.replace("milepost", "MILEPOST").replace(",\n", "\n"),
    ],
)
def test_a_typed_list(write, content):
    sites = cl.read_sites(write(content), E)
    assert_array_equal(sites.mileposts, [10, 11.25, 12.5, 14])
    assert_allclose(sites.q, [0, 0.12, 0.05, 0])
    assert sites.names == ("Start", "King’s Rd", "Peña Blvd", "End")
    assert sites.e[0, -1] == 16 and sites.e[1, 2] == 1.25**2


def test_a_guessed_code_page_is_reported_and_can_be_given(write):
    path = write("milepost,name\n1,Łódź\n2,Płock\n".encode("cp1250"))
    assert "encoding=" in cl.read_sites(path, E, 0.1).report.check[0]
    assert cl.read_sites(path, E, 0.1, encoding="cp1250").names == ("Łódź", "Płock")


def test_ways_of_giving_q_and_e(write):
    path = write(TYPED.replace(",q", ",risk"))
    assert_allclose(cl.read_sites(path, E, "risk").q, [0, 0.12, 0.05, 0])
    assert_allclose(cl.read_sites(path, E, lambda x: x / 100).q, [0, 0.1125, 0.125, 0])
    sites = cl.read_sites(write(TYPED), np.ones((4, 4)), 0.3)
    assert sites.q[1] == 0.3 and sites.e[0, 1] == 1 and "since q was given" in repr(sites.report)


def test_a_southbound_list(write):
    assert_array_equal(
        cl.read_sites(write(TYPED), E, between=(13, 10)).mileposts, [10, 11.25, 12.5]
    )
    assert not cl.read_sites(write(TYPED), E, 0.2).report.check
    sites = cl.read_sites(write(TYPED), E, [0, 0.1, 0.2, 0])
    assert sites.q[1] == 0.1 and "taken in ascending order" in sites.report.check[0]


def test_one_column_with_decimal_commas(write):
    assert_array_equal(cl.read_sites(write("km\n1,5\n2,25\n"), E, 0.1).mileposts, [1.5, 2.25])


def test_repeated_mileposts_are_merged_by_averaging(write):
    sites = cl.read_sites(write(TYPED + "12.50,Twin,0.15\n"), E)
    assert sites.q[2] == pytest.approx(0.1) and sites.names[2] == "Peña Blvd / Twin"
    assert "by averaging: 12.5" in sites.report.merged[0]
    given = cl.read_sites(write(TYPED + "12.50,Twin,0.15\n"), E, q=0.2)
    assert "as one site: 12.5" in given.report.merged[0]


@pytest.mark.parametrize("route", [35, "035", "I-35", "i35"])
def test_an_inventory_is_narrowed_to_one_mainline(write, route):
    sites = cl.read_sites(write(INVENTORY), E, 0.2, route, "north")
    assert_array_equal(sites.mileposts, [1, 2, 3.5])
    assert "Rows without a milepost: 1 (first: file.csv, row 7)." in sites.report.left_out


def test_routes_that_share_a_number_stay_apart(write):
    path = write("road,mp\nI-90 EB,1\nI-90 EB,2\nUS 90 EB,3\nUS 90 EB,4\n")
    assert_array_equal(cl.read_sites(path, E, 0.2, "US-90", "E").mileposts, [3, 4])
    with pytest.raises(ValueError, match="I-90 E, US-90 E"):
        cl.read_sites(path, E, 0.2, 90)


@pytest.mark.parametrize(
    "content, options, message",
    [
        (INVENTORY, {"q": 0.2}, "mix roads or directions: 35 S, I-35 N, I-35W N"),
        (INVENTORY, {"q": 0.2, "route": 35}, "35 S, I-35 N"),
        (INVENTORY, {"q": 0.2, "route": 5}, "no mainline station is on 5. The choices are"),
        (INVENTORY, {"route": "35W"}, "no q column"),
        (TYPED.replace("0.12", "12"), {}, "row 4, column 'q': '12' .* write 12%"),
        (TYPED.replace("0.12", ""), {}, "row 4, column 'q': the station at 11.25 has no q"),
        (TYPED.replace("12.5", "R12.5"), {}, "row 3, column 'milepost'"),
        (TYPED.replace("14", "14 km"), {}, "mi in file.csv and km in file.csv"),
        (TYPED, {"q": 30}, "percent"),
        (TYPED, {"q": "30%"}, "30% is 0.3"),
        ("milepost\n3\n", {"q": 0.2}, "the two ends need two"),
    ],
    ids=lambda value: f"{value!r:.30}",
)
def test_refusals(write, content, options, message):
    with pytest.raises(ValueError, match=message):
        cl.read_sites(write(content), E, **options)


def test_a_workbook_cell_under_a_percent_heading_is_ambiguous(workbook):
    path = workbook({"s": [["milepost", "q (%)"], [1, 0], [2, 0.12], [3, 0]]})
    with pytest.raises(ValueError, match=r"row 3.*ambiguous"):
        cl.read_sites(path, E)


def test_a_milepost_far_from_the_rest_is_flagged(write):
    assert "9999" in cl.read_sites(write(TYPED + "9999,Lost,0\n"), E, 0.1).report.check[0]


def test_district_4_inventory(shared_data):
    path = shared_data / "d04_text_meta_2021_03_19.txt"
    assert len(cl.read_sites(path, E, 0.2, route=880, direction="N").mileposts) == 103
    with pytest.raises(ValueError, match="880 N, 880 S"):
        cl.read_sites(path, E, 0.2)


def test_a_series_by_milepost_is_not_said_to_go_by_position():
    listed = pd.DataFrame({"milepost": [3.0, 2.0, 1.0, 0.0]})
    q = pd.Series([0, 0.4, 0.1, 0], index=listed.milepost)
    sites = cl.read_sites(listed, cl.PowerLaw(), q)
    assert sites.q.tolist() == [0, 0.1, 0.4, 0] and "Reverse" not in str(sites.report)
    assert "Reverse" in str(cl.read_sites(listed, cl.PowerLaw(), q.to_numpy()).report)


def test_a_plan_that_exploits_the_midpoint_says_so_here_and_in_its_file(tmp_path):
    listed = pd.DataFrame({"milepost": np.linspace(0, 40, 41)})
    plan = cl.optimize(cl.read_sites(listed, cl.two_bottlenecks().e, q=0.5), 3)
    average = cl.expected_error(cl.two_bottlenecks(0.5, charge="average"), plan.positions)
    cl.save_plan(plan, tmp_path / "plan.csv")
    saved = cl.read_plan(tmp_path / "plan.csv")
    for text in (repr(plan), " ".join(saved.assumptions)):
        assert f"{average:,.0f} with e averaged" in text
    assert saved.optimal and not saved.check
