"""Import mapping, which is kept for next year's ledger, and the account of the last import."""

from collections.abc import Iterator, Sequence

from pavexl.cells.grid import Cell, Grid
from pavexl.cells.values import cell_text
from pavexl.ledger.account import ImportAccount
from pavexl.ledger.mapping import ColumnMapping
from pavexl.ledger.mapping_rows import MAPPING_COLUMNS, mapping_rows, read_mapping
from pavexl.model.columns import column_header
from pavexl.workbook.arranging import HEADER_ROW
from pavexl.workbook.book import Book, FoundTable
from pavexl.workbook.codecs import Codec
from pavexl.workbook.content import SheetContent, Table
from pavexl.workbook.forms import Field, Form, Reading
from pavexl.workbook.sheets.parts import Words, input_sheet
from pavexl.workbook.terms import Terms

_AS_TYPED = Codec("text", lambda cell, terms: cell)
MAPPING = Form(
    "mapping",
    tuple(
        Field(key, _AS_TYPED, 32 if key in ("item", "header") else 17) for key in MAPPING_COLUMNS
    ),
    identity=("item",),
    header_words="importing.mapping",
    hint_words="importing.mapping_hint",
)
ACCOUNT = "account"


def read(reading: Reading) -> ColumnMapping | None:
    if ACCOUNT in reading.grids:
        reading.found[ACCOUNT] = FoundTable(reading.grids[ACCOUNT], HEADER_ROW, {})
    if MAPPING.key not in reading.grids:
        return None
    mapping, problems = read_mapping((row.origin, row.values) for row in MAPPING.read(reading))
    reading.problems += problems
    return None if mapping == ColumnMapping() else mapping


def mapping_content(book: Book, terms: Terms) -> SheetContent:
    rows = mapping_rows(book.mapping, terms.language)
    records = [dict(zip(MAPPING_COLUMNS, row, strict=True)) for row in rows]
    found = book.found.get(MAPPING.key)
    return input_sheet(MAPPING.table(records, terms, found), terms.language, found)


def account_content(book: Book, terms: Terms) -> SheetContent:
    """Until the next import the sheet keeps what it has, as rows set aside are nowhere else."""
    words = Words(terms.language, ACCOUNT)
    if book.account:
        rows = list(_account_rows(book.account, words))
    else:
        rows = _carried(book.found[ACCOUNT].grid) if ACCOUNT in book.found else []
    columns = [
        words.column("kind", "text", 14, marked_if=f'{{kind}}="{words("kind.set_aside")}"'),
        words.column("row", "any", 8),
        words.column("id", "text", 14),
        words.column("what", "prose", 70),
        words.column("before", "any", 12),
        words.column("after", "any", 12),
        words.column("cells", "prose", 60),
    ]
    table = Table(ACCOUNT, HEADER_ROW, columns, rows, filtered=True)
    return input_sheet(table, terms.language, None, author="pavexl", still_current=not book.account)


def _account_rows(account: ImportAccount, words: Words) -> Iterator[Sequence[Cell]]:
    language = words.language
    for line in account.lines(language):
        yield words("kind.summary"), None, None, line
    for row in account.set_aside:
        why = "\n".join(problem.text(language) for problem in row.problems)
        pairs = zip(account.headers, map(cell_text, row.cells), strict=False)
        cells = " | ".join(f"{header}: {text}" for header, text in pairs if text)
        yield words("kind.set_aside"), row.row_number, row.section_id, why, None, None, cells
    for change in account.changes:
        header = column_header(change.key, language)
        yield words("kind.changed"), None, change.section_id, header, change.before, change.after
    for kind, ids in (("added", account.added_ids), ("absent", account.absent_ids)):
        yield from ((words(f"kind.{kind}"), None, section_id) for section_id in ids)


def _carried(grid: Grid) -> list[Sequence[Cell]]:
    return [row[:7] for row in grid.rows[HEADER_ROW + 1 :]]
