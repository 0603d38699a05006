"""The hidden sheet that keeps what was surveyed by posts: packed arrays, as text in pieces.

A town's survey has ten thousand rows. As cells they would slow every click.
"""

import zlib
from base64 import b64decode, b64encode
from io import BytesIO
from typing import Any
from zipfile import BadZipFile

import numpy as np

from pavexl.cells.values import cell_text
from pavexl.planning.by_posts.units import SurveyUnits
from pavexl.problems import Place, Problem
from pavexl.workbook.book import Book
from pavexl.workbook.content import SheetContent, Table
from pavexl.workbook.forms import Reading
from pavexl.workbook.sheets.parts import Words, cell_pieces
from pavexl.workbook.terms import Terms

KEY = "survey_units"
# It leads each piece, so that none looks like a number or a formula.
_LEAD = "S"


def read(reading: Reading) -> SurveyUnits:
    """Damage is only warned of: each section's own results stand in Projects and Inspections."""
    grid = reading.grids[KEY]
    rows = ([*map(cell_text, row), "", ""] for row in grid.rows[1:])
    pieces = sorted((number.zfill(9), text) for number, text, *_ in rows if text)
    if not pieces:
        return SurveyUnits()
    try:
        packed = b64decode("".join(text.removeprefix(_LEAD) for _, text in pieces), validate=True)
        # The arrays are in a zip, whose checksums show any change.
        with np.load(BytesIO(packed), allow_pickle=False) as arrays:
            return SurveyUnits({key: arrays[key] for key in arrays.files})
    except (ValueError, OSError, EOFError, BadZipFile, zlib.error, NotImplementedError):
        reading.warnings.append(Problem("sheets.survey_units.damaged", Place(grid.name)))
        return SurveyUnits()


def content(book: Book, terms: Terms) -> SheetContent:
    words, packed = Words(terms.language, KEY), BytesIO()
    if len(book.study.survey_units):
        np.savez_compressed(packed, **dict[str, Any](book.study.survey_units.columns))
    text = b64encode(packed.getvalue()).decode()
    rows = [(number, _LEAD + piece) for number, piece in enumerate(cell_pieces(text), 1)]
    table = Table(KEY, 0, words.alike({"piece": "any", "text": "text"}, 14), rows)
    return SheetContent(KEY, words.sheet, "pavexl", (), [table], hidden=True)
