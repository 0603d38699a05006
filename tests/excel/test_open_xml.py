"""Every kind of spreadsheet that pavexl writes passes a port of the Open XML SDK's validator."""

import zipfile
from dataclasses import replace

import pytest
from openxml_audit import OpenXmlValidator

from pavexl.operations import actions, files
from pavexl.operations.overrides import Overrides, fresh_study
from pavexl.planning.examples import town_example
from pavexl.planning.history.revision import with_notified
from pavexl.words import LANGUAGES
from pavexl.workbook.book import Book
from tests.excel.format_1 import write_old_book


def faults_in(path):
    found = map(str, OpenXmlValidator().validate(path).errors)
    # Inline strings are valid, and keep a large export out of memory. The validator only remarks
    # that Excel will store them otherwise when it saves.
    return [each for each in found if "inline-string cell(s)" not in each]


@pytest.fixture(scope="module")
def town():
    """Under a cap, cut once and compared, so that every sheet, chart and map has something."""
    study = town_example("ja")
    study = replace(study, settings=replace(study.settings, years=6, annual_cap=50_000_000))
    planned = actions.fit(Book(study))
    cut = with_notified(planned.study, {study.settings.first_year: 30_000_000})
    revised = actions.revise(planned.with_study(cut))
    return replace(actions.compare(revised), fits=planned.fits)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".xlsx", ".xlsm"])
@pytest.mark.parametrize("language", LANGUAGES)
def test_a_blank_workbook(language, suffix, tmp_path):
    files.save(Book(fresh_study(Overrides(language))[0]), path := tmp_path / f"blank{suffix}")
    assert faults_in(path) == []


@pytest.mark.slow
def test_a_workbook_in_use(town, tmp_path):
    files.save(town, path := tmp_path / "town.xlsm")
    assert faults_in(path) == []


@pytest.mark.slow
def test_a_workbook_brought_from_format_1(tmp_path):
    book = actions.plan(files.load(write_old_book(tmp_path / "old.xlsm")))
    files.save(book, path := tmp_path / "new.xlsm")
    assert faults_in(path) == []


@pytest.mark.slow
@pytest.mark.parametrize(("language", "appendix"), [("ja", True), ("en", False)])
def test_an_export_with_its_maps(language, appendix, town, tmp_path):
    book = actions.for_export(town.with_study(replace(town.study, language=language)))
    files.export(book, path := tmp_path / "export.xlsx", appendix=appendix)
    assert any(name.endswith(".png") for name in zipfile.ZipFile(path).namelist())
    assert faults_in(path) == []


@pytest.mark.slow
def test_the_validator_would_notice_a_fault(example, tmp_path):
    with (
        zipfile.ZipFile(example) as good,
        zipfile.ZipFile(path := tmp_path / "bad.xlsm", "w") as bad,
    ):
        for name in good.namelist():
            bad.writestr(name, good.read(name).replace(b'state="hidden"', b'state="gone"'))
    assert any("gone" in fault for fault in faults_in(path))
