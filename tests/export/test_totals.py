"""Every table of money agrees with the plan, with the others, and with a recalculation."""

import numpy as np
import pytest
from openpyxl import load_workbook

from tests.export.reading import Export, planned, town, town_with_history, with_own_columns
from tests.rendering import convert
from tests.studies import FIRST, R, paper, revised, with_settings

UNITS = {"yen": 1, "thousand_yen": 1000, "million_yen": 10**6}


@pytest.fixture(scope="module", params=UNITS)
def export(request):
    export = Export(planned(town_with_history(money_unit=request.param)))
    export.unit_yen = UNITS[request.param]
    assert len(export.outcome.retired_works) == 2
    return export


def exactly(yen, export):
    return pytest.approx(np.divide(yen, export.unit_yen), abs=0.01 / export.unit_yen, rel=0)


@pytest.mark.parametrize(
    ("sheet", "first_header", "column"),
    [
        ("By year", "Year", "Repair spending"),
        ("Outline", "Period", "Repair spending"),
        ("Breakdown", "Treatment", "Total"),
        ("Breakdown", "Road class", "Total"),
        ("Spending (District)", "District", "Total"),
        ("Repair matrix", "ID", "Total"),
    ],
)
def test_each_table_adds_up_to_the_plan_with_its_retired_works(export, sheet, first_header, column):
    rows, totals = export.table(sheet, first_header)
    total_yen = export.outcome.request_yen.sum()
    assert total_yen > export.outcome.simulation.spending_yen.sum()
    assert sum(row[column] for row in rows) == exactly(total_yen, export)
    assert totals[column] == exactly(total_yen, export)
    assert export.facts()["Repair spending over the plan"]["Value"] == exactly(total_yen, export)


def test_the_matrix_sums_to_the_request_vector_year_by_year(export):
    _, totals = export.table("Repair matrix", "ID")
    by_year = [value for header, value in totals.items() if header and header[:4].isdigit()]
    rows, _ = export.table("By year", "Year")
    assert by_year == exactly(export.outcome.request_yen, export)
    assert [row["Repair spending"] for row in rows] == exactly(export.outcome.request_yen, export)


def test_removed_sections_have_a_row_of_their_own(export):
    retired_yen = sum(work.price_yen for work in export.outcome.retired_works)
    rows, _ = export.table("Breakdown", "Road class")
    assert rows[-1]["Road class"] == "(Removed from Projects)"
    assert rows[-1]["Total"] == exactly(retired_yen, export)


def test_each_district_gets_the_spending_of_its_own_sections(export):
    districts = np.array(export.book.study.sections.own_columns["District"])
    spending_yen = export.outcome.simulation.spending_yen
    for row in export.table("Spending (District)", "District")[0][:-1]:
        own_yen = spending_yen[:, districts == row["District"]]
        assert row["Total"] == exactly(own_yen.sum(), export)
        assert row["2030\nReiwa 12"] == exactly(own_yen[2030 - FIRST].sum(), export)


def test_the_request_and_the_programme_agree_with_the_years_spending(export):
    request_yen = export.outcome.request_yen
    totals = export.table("Tax and funding", "No.", -1)[1]
    assert totals["Requested"] == request_yen[export.outcome.request_year - FIRST]
    assert export.table("Programme", "Year")[1]["Repair spending"] == exactly(
        request_yen[2:7].sum(), export
    )
    assert export.table("Outlook", "Road class")[1]["Repair spending"] == exactly(
        request_yen[2:12].sum(), export
    )


def test_each_years_amount_is_committed_carried_or_free(export):
    rows, _ = export.table("Budget log", "Year")
    spent = [row["Committed"] + row["Carried"] for row in rows]
    assert spent == exactly(export.outcome.request_yen[:2], export)
    amounts_yen = [entry.settled_on_yen for entry in export.book.study.log[:2]]
    assert [s + row["Free"] for s, row in zip(spent, rows, strict=True)] == exactly(
        amounts_yen, export
    )


def test_the_lines_of_the_total_cost_add_up_to_it(export):
    _, totals = export.table("Outline", "Costs weighed (not a budget)")
    assert totals["Present value"] == exactly(export.outcome.total_cost_yen, export)
    facts, lines = (
        export.facts(),
        ("Life-cycle cost", "Loss below the level", "Cost of opening sites"),
    )
    assert sum(facts[each]["Value"] for each in lines) == exactly(
        export.outcome.total_cost_yen, export
    )
    assert facts["Total cost"]["Value"] == exactly(export.outcome.total_cost_yen, export)


def test_a_page_that_rounds_its_amounts_says_so(export):
    for sheet in ("Programme", "By year", "Breakdown", "Repair matrix", "Works"):
        assert ("may not add up" in export.text(sheet)) == (export.unit_yen > 1)
    # Present values are not whole yen.
    assert "may not add up" in export.text("Outline")


def test_an_amount_in_a_sentence_is_rounded_half_up_like_its_cell():
    study = paper(money_unit="million_yen")
    export = Export(planned(revised(study, {4: R + 250_000}).study))
    assert "28.3 million yen notified" in export.text("Last request")


@pytest.mark.parametrize(
    ("group_by", "sheets"),
    [
        ("", ["Spending (Ward)"]),
        ("remarks", ["Spending (Remarks)"]),
        ("Route number", ["Spending (Route number)"]),
        ("ward、name", ["Spending (Ward)", "Spending (Name)"]),
        ("Size, in lanes", ["Spending (Size, in lanes)"]),
    ],
)
def test_spending_is_grouped_by_the_columns_named_or_else_by_those_of_few_values(group_by, sheets):
    columns = {"Ward": ["N", "S"] * 3, "Remarks": [*"abcdef"], "Size, in lanes": [1.0, 2.0] * 3}
    study = with_own_columns(town(sections=6, group_by=group_by), columns)
    study.sections.texts["name"] = [*"ABCDEF"]
    export = Export(planned(study))
    assert [name for name in export.sheets if name.startswith("Spending (")] == sheets


def test_a_column_to_group_by_that_does_not_exist_is_reported():
    export = Export(planned(town(sections=6, group_by="District, Wrad")))
    assert "Wrad" in export.text("Caveats")
    assert "Further warnings" in export.text("Summary")


@pytest.mark.slow
def test_stored_values_equal_what_libreoffice_calculates(tmp_path):
    books = [
        planned(town_with_history("ja")),
        planned(town_with_history("en", money_unit="million_yen")),
        planned(with_settings(revised(paper(), {4: R}).study, annual_cap=2 * R), compare=True),
    ]
    exports = {tmp_path / f"{number}.xlsx": Export(book) for number, book in enumerate(books)}
    for path, export in exports.items():
        path.write_bytes(export.data)
    recalculated = convert(list(exports), "xlsx", tmp_path / "again")
    for export, path in zip(exports.values(), recalculated, strict=True):
        again = load_workbook(path, data_only=True)
        cells = [cell for sheet in export.with_formulas() for row in sheet for cell in row]
        formulas = [(each.parent.title, each.coordinate) for each in cells if each.data_type == "f"]
        assert len(formulas) > 100
        for sheet, cell in formulas:
            stored = export.values[sheet][cell].value
            assert stored == pytest.approx(again[sheet][cell].value, rel=1e-12), (sheet, cell)
