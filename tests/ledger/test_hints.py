"""What is said of a table that is not read as it was meant. No advice may lead to a misreading."""

import pytest

from pavexl.problems import InputError, group_problems
from tests.ledger.ledgers import account, imported, named, values


def stop(table, book=None, **asked):
    with pytest.raises(InputError) as caught:
        imported(table, book, **asked)
    return "\n".join(each.text("en") for each in group_problems(caught.value.problems))


def notes(book):
    return "\n".join(each.text("en") for each in book.warnings)


def test_a_ledger_with_no_condition_says_so_and_names_the_likely_columns():
    said = notes(imported("ID,Length (m),PavementWi,State,OCI\na,50,6,Poor,18\nb,70,6,Good,93\n"))
    assert "No section has a condition" in said
    assert "State, OCI" in said
    assert "rating=OCI" in said
    assert "width_m=PavementWi" in said
    assert "rests on assumed ages" in account(imported("ID,Length (m)\na,50\n"))
    assert "No condition was read" in account(imported("ID,Length (m),Age\na,50,4\n"))


def test_a_column_like_a_known_measure_is_not_offered_as_a_rating():
    table = "ID,Seg_Length___mi_,Mean_IRI___in_mi_\na,0.1,88\n"
    assert "rating=" not in notes(imported(table))
    found = values(imported(table, maps=["iri=Mean_IRI___in_mi_"]))
    assert (found["length_m"], found["iri"]) == ([160.9344], [pytest.approx(1.39, abs=0.005)])


@pytest.mark.parametrize(("start", "end"), [("LOG_BEGIN", "LOG_END"), ("P", "Q")])
def test_posts_are_advised_as_posts_and_never_as_a_length(start, end):
    rows = "".join(f"S{n},SR 9,{n * n},{(n + 1) ** 2},70\n" for n in range(5))
    table = f"ID,Route,{start},{end},PCI\n{rows}"
    assert f'--map "start_m={start}:UNIT" --map "end_m={end}:UNIT"' in stop(table)
    assert "length_m" not in stop(table)
    assert ("post_as_length", "") in named(imported(table, maps=[f"length_m={end}:km"]).warnings)


def test_a_cracked_area_is_offered_neither_as_the_area_nor_as_a_score():
    said = notes(imported("ID,延長(m),ひび割れ面積(m2)\na,50,12\n"))
    assert "ひび割れ面積" in said
    assert "--map" not in said


def test_a_lone_column_of_posts_is_pointed_out():
    book = imported("路線名,距離標(m),区間長(m),MCI\n甲線,0,20,4\n甲線,20,20,5\n")
    assert "start_m=距離標(m)" in notes(book)


def test_a_figure_that_is_like_no_length_is_not_offered_as_one():
    assert "Speed" not in stop("ID,Speed\na,50\nb,40\n")


def test_ids_that_repeat_within_a_branch_are_advised_to_be_joined():
    table = (
        "BRANCHID,SECTIONID,Area (m2),PCI\nELM,1,330,61\nELM,2,835,68\nASH,1,190,87\nASH,2,160,39\n"
    )
    assert '--map "id=BRANCHID+SECTIONID"' in stop(table)
    assert "--set-aside" not in stop(table)
    assert len(imported(table, maps=["id=BRANCHID+SECTIONID"]).study.sections) == 4


def test_setting_rows_aside_is_not_offered_for_a_large_part_of_the_table():
    good, bad = ("".join(f"{x}{n},{size}\n" for n in range(8)) for x, size in ("a9", "b?"))
    assert "--set-aside" not in stop(f"ID,Length (m)\n{good}{bad}")
    assert "--set-aside" in stop(f"ID,Length (m)\n{good}b,long\n")


@pytest.mark.parametrize(
    ("certain", "year", "order"), [("07/21", 2025, "month"), ("21/07", 2024, "day")]
)
def test_one_date_settles_the_order_of_its_column(certain, year, order):
    book = imported(
        f"ID,Length (m),Inspection date,PCI\na,90,{certain}/2025,70\nb,90,10/03/2025,80\n"
    )
    assert values(book)["inspection_year"] == [2025, year]
    assert f"with the {order} first" in account(book)
    assert book.study.inspections.of("b")[0].day.month == (10 if order == "month" else 3)


@pytest.mark.parametrize("day", ["1/1/1900", "12/30/1899 0:00", "31.12.9999", "01/01/1970"])
def test_day_zero_as_text_is_a_blank(day):
    book = imported(f"ID,Length (m),Last paved\na,90,2012\nb,90,{day}\n")
    assert values(book)["last_repair_year"] == [2012, None]
    assert named(book.warnings) == [("stand_in", "C3")]


def test_each_unknown_treatment_is_named_once_with_its_own_count():
    book = imported("ID,Length (m)\n" + "".join(f"a{n},90\n" for n in range(24)))
    names = ["Reseal", "Slurry", "Reseal", "Thin AC"] * 6
    rows = "".join(f"a{n},{2026 + n % 2},{name}\n" for n, name in enumerate(names))
    lines = stop("ID,Year,Treatment\n" + rows, book).splitlines()
    for name, line in zip(("Reseal", "Slurry", "Thin AC"), lines, strict=True):
        assert f"treatment:{name}=" in line
        assert f"({names.count(name)} cells" in line
