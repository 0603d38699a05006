"""Export a book, and read it as its reader would: by sheet name and column header."""

from dataclasses import replace
from functools import cache
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from openpyxl import load_workbook

from pavexl.export import write_export
from pavexl.operations import actions
from pavexl.planning.examples import town_example
from pavexl.planning.history.revision import with_notified
from pavexl.planning.study import Work
from pavexl.workbook.book import Book
from tests.studies import FIRST, TODAY, office, revised, with_settings, with_works


def planned(study, *, compare=False):
    return actions.for_export(Book(study), with_comparison=compare)


def town(language="en", sections=40, **settings):
    """Without its lines, as maps are slow to draw."""
    study = replace(town_example(language, sections, TODAY), works=(), geometry={})
    return with_settings(study, **{"years": 15} | settings)


def street(mci, **columns):
    """Units of 100 m along one route."""
    posts = {
        "start_m": [100.0 * n for n in range(len(mci))],
        "end_m": [100.0 * (n + 1) for n in range(len(mci))],
    }
    columns = {"name": "High Street", "length_m": 100, "width_m": 5, **posts} | columns
    return with_settings(office(len(mci), mci=mci, **columns), years=12, least_site_m=None)


def town_with_history(language="en", **settings):
    return with_settings(_with_history(language), **settings)


@cache
def _with_history(language):
    """Two cut years, a work done at another price, a slipped one, and two sections removed."""
    study = town(language, 60)
    request_yen = int(planned(study).outcome.request_yen[0])
    study = revised(study, {FIRST: request_yen - 1}).study
    done, slipped, *others = [work for work in study.works if work.status == "allocated"]
    study = with_works(
        study,
        Work(done.section_id, FIRST, "done", price_yen=done.price_yen + 123_457),
        Work(slipped.section_id, FIRST, "slipped", note="no bidder"),
    )
    study = with_notified(study, {FIRST + 1: slipped.price_yen + 5_000_000})
    return without_sections(revised(study, {}).study, {done.section_id, others[-1].section_id})


def without_sections(study, ids):
    kept = [n for n, each in enumerate(study.sections.ids) if each not in ids]
    return replace(study, sections=study.sections.only(kept))


def with_own_columns(study, columns):
    return replace(study, sections=replace(study.sections, own_columns=columns))


class Export:
    def __init__(self, book, *, appendix=True):
        self.book, self.outcome = book, book.outcome
        with TemporaryDirectory() as folder:
            path = Path(folder) / ".partial"
            write_export(book, path, appendix=appendix)
            self.data = path.read_bytes()
        self.values = load_workbook(BytesIO(self.data), data_only=True)
        self.sheets = self.values.sheetnames

    def with_formulas(self):
        return load_workbook(BytesIO(self.data))

    def text(self, sheet=None):
        sheets = [self.values[sheet]] if sheet else self.values
        cells = (cell for each in sheets for row in each.values for cell in row)
        return "\n".join(cell for cell in cells if isinstance(cell, str))

    def table(self, sheet, first_header, nth=0):
        """Its rows as dictionaries, and its totals if it has any."""
        rows = list(self.values[sheet].values)
        top = [n for n, row in enumerate(rows) if row[0] == first_header and row[1]][nth]
        found = [dict(zip(rows[top], row, strict=True)) for row in rows]
        body = []
        for row in found[top + 1 :]:
            if sum(value is not None for value in row.values()) < 2:
                break
            body.append(row)
        if rows[top - 1][0] in ("Total", "合計"):
            return body, found[top - 1]
        if body[-1][first_header] in ("Total", "合計"):
            return body[:-1], body[-1]
        return body, None

    def facts(self):
        rows = [row for row in self.values["Summary"].values if row[1] is not None]
        return {row[0]: {"Value": row[1], "Basis": row[3]} for row in rows}
