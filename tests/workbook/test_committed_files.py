"""The templates follow today's layout. The workbooks of every format must open in every release."""

import json
from dataclasses import astuple, fields, is_dataclass, replace

import openpyxl
import pytest

from pavexl.model.settings import SPECS, Settings
from pavexl.operations import actions
from pavexl.planning.history import balances_of, standing_works
from pavexl.planning.steady import updating
from pavexl.words import LANGUAGES
from pavexl.workbook.sheets import sheet_contents
from pavexl.workbook.sheets.records import LINES
from pavexl.workbook.terms import Terms
from tests.studies import FIRST, revised, with_settings
from tests.workbook import templates
from tests.workbook.books import FIXTURES, comparable, grid_named, opened, paper_book, saved


def described(path):
    """Each sheet's values and formulas, and how it is laid out."""

    def value(cell):
        plain = getattr(cell.value, "text", cell.value)
        return f"{plain:.9g}" if isinstance(plain, float) else plain

    return {
        sheet.title: (
            [
                (c.coordinate, value(c), c.number_format)
                for row in sheet
                for c in row
                if c.has_style
            ],
            {name: (each.width, each.hidden) for name, each in sheet.column_dimensions.items()},
            {row: (each.height, each.hidden) for row, each in sheet.row_dimensions.items()},
            [(str(each.sqref), each.formula1) for each in sheet.data_validations.dataValidation],
            (sheet.freeze_panes, sheet.sheet_state),
        )
        for sheet in openpyxl.load_workbook(path)
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", templates.NAMES)
def test_a_template_is_what_this_release_writes(name, tmp_path):
    committed = described(templates.FOLDER / f"{name}.xlsx")
    made = described(templates.make(name, tmp_path))
    stale = [sheet for sheet in committed | made if committed.get(sheet) != made.get(sheet)]
    assert stale == [], "run: python -m tests.workbook.templates"


def test_the_manual_names_every_sheet_and_setting():
    manual = (FIXTURES.parents[1] / "docs" / "workbook.md").read_text(encoding="utf-8")
    sheets = [each.name for language in LANGUAGES for each in sheet_contents(paper_book(language))]
    assert [name for name in (*sheets, *(f"`{key}`" for key in SPECS)) if name not in manual] == []


def as_json(study):
    def plain(value):
        if is_dataclass(value):
            return {f.name: getattr(value, f.name) for f in fields(value) if f.compare}
        return value.hex() if isinstance(value, bytes) else str(value)

    return json.loads(json.dumps(comparable(study), default=plain))


def holds(found, expected):
    """Equal, but for fields that later releases add."""
    if isinstance(expected, dict):
        return all(key in found and holds(found[key], each) for key, each in expected.items())
    if isinstance(expected, list):
        return len(found) == len(expected) and all(map(holds, found, expected))
    return found == expected


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_workbook_of_format_1_opens_whole(language):
    book = opened(FIXTURES / f"format-1-{language}.xlsx")
    released = (FIXTURES / f"format-1-{language}.json").read_text(encoding="utf-8")
    # The fixture has the code's names of its day, when a section was a project.
    expected = json.loads(released.replace('"project_id"', '"section_id"'))
    expected["sections"] = expected.pop("projects")
    # The one setting whose default has changed its meaning.
    assert expected["settings"]["shortfall_charge"] == 100_000
    expected["settings"]["shortfall_charge"] = None
    assert book.problems == ()
    found = as_json(book.study)
    assert [part for part in expected if not holds(found[part], expected[part])] == []
    assert [(rule.key, rule.header, rule.unit) for rule in book.mapping.rules] == [
        ("length_m", "区間長", "km")
    ]
    assert [grid.name for grid in book.own_sheets] == ["Memo"]


@pytest.mark.parametrize(
    ("field", "key", "words"),
    [
        ("verdict", "changed", ["工法変更", "Treatment changed"]),
        ("verdict", "brought_forward", ["前倒し", "Brought forward"]),
        ("reason", "levelling", ["予算の平準化", "Levels the budget"]),
    ],
)
def test_the_words_of_format_1_that_the_fixtures_lack_are_still_read(field, key, words):
    codec = next(each.codec for each in LINES.fields if each.key == field)
    assert [codec.parse(word, Terms("ja", Settings())) for word in words] == [key, key]


def test_a_workbook_of_format_1_carries_on_into_the_next_year(tmp_path):
    old = opened(FIXTURES / "format-1-ja.xlsx")
    path = saved(old.with_results(revised(old.study, {FIRST + 2: 15_000_000})), tmp_path)
    new = opened(path).study
    assert 0 < new.log_entry(FIRST + 2).allocated_yen <= 15_000_000
    # Format 1 could hold two rows for one work, and did not number the sites.
    settled = [
        [replace(work, site=None) for work in standing_works(each) if work.year <= FIRST + 1]
        for each in (old.study, new)
    ]
    assert settled[0] == settled[1] != []
    for record in ("lines", "revisions"):
        before = getattr(old.study, record)
        assert getattr(new, record)[: len(before)] == before
    assert new.log[:2] == old.study.log[:2]
    assert grid_named(path, "Memo").rows == old.own_sheets[0].rows


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_workbook_of_format_2_opens_whole(language):
    """A synthetic town after cuts, contracts, a carry-over, a survey, a split and a hand-over."""
    book = opened(FIXTURES / f"format-2-{language}.xlsx")
    expected = json.loads((FIXTURES / f"format-2-{language}.json").read_text(encoding="utf-8"))
    assert (book.format_version, book.problems) == (2, ())
    found = as_json(book.study)
    # What was a map of texts has fields now.
    notes, held = dict(expected["held"].pop("notes")), book.study.held
    assert list(held.proof.shadow_prices) == json.loads(notes["found"])[2]
    assert [list(astuple(each)) for each in held.changes] == json.loads(notes["changes"])
    assert (held.made_from.open_year, held.made_from.standards) == (2029, notes["standards"])
    assert [part for part in expected if not holds(found[part], expected[part])] == []
    assert [part for part in expected if not expected[part]] == []
    assert {"contracted", "carried", "done"} <= {work.status for work in book.study.works}
    assert [grid.name for grid in book.own_sheets] == ["Memo"]


@pytest.mark.slow
@pytest.mark.parametrize("searched_in_full_jobs", [0, 1000])
def test_an_upgrade_from_format_2_changes_no_plan_and_proves_it_anew(
    searched_in_full_jobs, monkeypatch
):
    monkeypatch.setattr(updating, "FULLY_SEARCHED_JOBS", searched_in_full_jobs)
    old = opened(FIXTURES / "format-2-en.xlsx")
    # A bound that had gone stale, as that release could leave it.
    proof = replace(old.study.held.proof, lower_bound_yen=1e12)
    stale = old.with_study(replace(old.study, held=replace(old.study.held, proof=proof)))
    new = actions.plan(stale)
    assert new.study.held.works == old.study.held.works
    assert (new.study.log, new.outcome.changes) == (old.study.log, old.study.held.changes)
    assert new.outcome.total_lower_bound_yen <= actions.fresh(old).outcome.total_cost_yen
    poorer = actions.plan(old.with_study(with_settings(old.study, annual_cap=20_000_000)))
    assert poorer.outcome.request_yen[3:].max() <= 20_000_000


def test_a_workbook_of_format_2_carries_on_and_is_undone(tmp_path):
    old = opened(FIXTURES / "format-2-ja.xlsx")
    path = saved(old.with_results(revised(old.study, {FIRST + 2: 20_000_000})), tmp_path)
    new = opened(path).study
    balances = balances_of(new)
    assert 0 < balances.pop(FIRST + 2).committed_yen <= 20_000_000
    assert balances == balances_of(old.study)
    assert new.log_entry(FIRST + 2).requested_yen == old.study.log_entry(FIRST + 2).requested_yen
    # The journal of the fixture itself must still be read.
    undone = actions.undo(old).study
    assert [entry.year for entry in undone.log if entry.settled] == [FIRST]
