"""Projects and Inspections stay in step, whichever is typed into."""

from datetime import date

import pytest

from pavexl.planning.fitting import fit_curves
from pavexl.planning.forecasting.inspections import Inspection, Inspections
from pavexl.planning.forecasting.latest_inspections import showing_latest
from pavexl.workbook.book import Book
from tests.panels import iri_panel
from tests.studies import names, office
from tests.workbook.books import cell_under, editing, opened, saved

PAST = (
    Inspection("S1", 2019, {"mci": 7.0, "soundness": "I"}, date(2020, 2, 3), 2010),
    Inspection("S1", 2024, {"mci": 5.0}),
)


@pytest.fixture
def path(tmp_path):
    return saved(Book(showing_latest(office(), Inspections().adding(PAST))), tmp_path)


def after_typing(path, sheet, row, **cells):
    headers = {"year": "Inspection year", "mci": "MCI", "id": "ID", "day": "Date"}
    with editing(path) as workbook:
        for key, value in cells.items():
            cell_under(workbook[sheet], headers[key], row).value = value
    return opened(path)


def test_inspections_come_back_exactly(path):
    assert opened(path).study.inspections.of("S1") == PAST


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sheet", "row", "cells", "kept", "warned"),
    [
        ("Projects", 1, {"year": 2026, "mci": 4}, [(2019, 7), (2024, 5), (2026, 4)], []),
        ("Projects", 1, {"mci": 4}, [(2019, 7), (2024, 4)], ["inspection_corrected"]),
        ("Projects", 1, {"year": 2023}, [(2019, 7), (2023, 5)], []),
        (
            "Projects",
            1,
            {"year": 2021, "mci": 6},
            [(2019, 7), (2021, 6), (2024, 5)],
            ["later_inspection_counts"],
        ),
        (
            "Inspections",
            3,
            {"id": "S1", "year": 2026, "mci": 4},
            [(2019, 7), (2024, 5), (2026, 4)],
            [],
        ),
        ("Inspections", 1, {"mci": 6.5}, [(2019, 6.5), (2024, 5)], []),
    ],
)
def test_nothing_typed_is_lost_and_the_latest_counts(path, sheet, row, cells, kept, warned):
    book = after_typing(path, sheet, row, **cells)
    assert names(book.warnings) == warned
    again = opened(saved(book, path.parent, "again"))
    assert not again.warnings
    for study in (book.study, again.study):
        assert [(each.year, each.measures["mci"]) for each in study.inspections] == kept
        assert tuple(study.sections.number(k)[0] for k in ("inspection_year", "mci")) == kept[-1]


def test_a_condition_typed_with_no_year_is_not_overruled(path):
    study = after_typing(path, "Projects", 1, year=None, mci=3).study
    assert (study.sections.number("mci")[0], study.inspections.of("S1")) == (3, PAST)


def test_a_date_outside_its_fiscal_year_is_refused(path):
    book = after_typing(path, "Inspections", 1, day=date(2020, 4, 1))
    assert names(book.problems) == ["day_outside_year"]


def test_a_fitted_curve_and_its_band_come_back_exactly(tmp_path):
    panel, _ = iri_panel(40, years=(2018, 2021, 2024))
    study, _ = fit_curves(showing_latest(office(40), Inspections().adding(panel)))
    assert study.road_classes[2].spread_psi
    assert opened(saved(Book(study), tmp_path)).study.road_classes == study.road_classes
