"""Where each block of a page goes, and how wide and tall cells must be for all of it to show."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from functools import lru_cache
from heapq import nlargest
from itertools import accumulate, zip_longest
from math import ceil

from pavexl.export.document import (
    Block,
    Diagram,
    GraphRow,
    Page,
    PageColumn,
    PageTable,
    Picture,
    Text,
    total_of,
)
from pavexl.xlsx.lettering import UNBROKEN_PIECE, shown_width, wrapped_lines

ROW_POINTS, LINE_POINTS = 17, 14
# The width in digits and the rows that fill each paper, in type a little smaller than on screen.
_PAPERS = {"A4": (108, 50), "A4 landscape": (156, 32), "A3 landscape": (226, 46)}
# A wider page than this many papers would print too small, and goes on to another sheet.
_MOST_SHRINKING = 1.4
_MOST_STRETCHING, _SCREEN_WIDTH = 2, 160
_PADDING, _LEAST_PROSE_WIDTH = 2.5, 24
# A heading follows these with no blank row between.
_LEADING = ("title", "unit")


class PageLayout:
    def __init__(self, page: Page) -> None:
        self.page = page
        needed = _needed_widths(page)
        self.paper = _paper_for(page, sum(needed))
        room, rows = _PAPERS[self.paper]
        self.tops = list(_tops(page.blocks, room))
        # A page that is shrunk to fit its height has more room across.
        grows = page.one_page and not any(isinstance(each, Picture) for each in page.blocks)
        shrinking = min(_MOST_SHRINKING, max(1, self.tops[-1] / rows)) if grows else 1
        self.widths = _spread(page, needed, room * shrinking)
        self.last_column = len(self.widths) - 1

    @property
    def pages_across(self) -> int:
        if self.page.one_page:
            return 1
        return ceil(sum(self.widths) / (_PAPERS[self.paper][0] * _MOST_SHRINKING))

    @property
    def last_text_column(self) -> int:
        """Text stays on the first sheet of paper, and on the first screen."""
        if self.pages_across == 1:
            return self.last_column
        room = min(_PAPERS[self.paper][0], _SCREEN_WIDTH)
        return max(0, bisect(list(accumulate(self.widths)), room) - 1)

    def tables(self) -> Iterator[tuple[PageTable, int]]:
        """Each with the row of its header."""
        for block, top in zip(self.page.blocks, self.tops, strict=False):
            if isinstance(block, PageTable):
                yield block, top + (block.is_list and block.has_totals)

    def width_of(self, position: int, column: PageColumn) -> float:
        return sum(self.widths[position:]) if column.to_edge else self.widths[position]


@lru_cache(maxsize=4096)
def line_count(text: str, width: float) -> int:
    return wrapped_lines(text, width - _PADDING, text_width)


def text_width(text: str) -> float:
    """Small letters and spaces are narrower than digits."""
    return shown_width(text) - 0.12 * sum(each.islower() or each == " " for each in text)


def longest_texts(column: PageColumn) -> list[str]:
    texts = {value for value in set(column.values) if isinstance(value, str)}
    return nlargest(50, texts, key=lambda text: (len(text.encode()), text))


def pixels(width: float) -> int:
    return round(7 * width)


def _tops(blocks: Sequence[Block], room: float) -> Iterator[int]:
    """The first row of each block, and then the row after the last."""
    row = 0
    for before, block in zip([None, *blocks], blocks, strict=False):
        is_heading = isinstance(block, Text) and block.style == "heading"
        opens_part = is_heading and not (isinstance(before, Text) and before.style in _LEADING)
        if opens_part or (isinstance(before, PageTable) and isinstance(block, PageTable)):
            row += 1
        yield row
        if isinstance(block, PageTable):
            row += 1 + len(block) + block.has_totals
        elif isinstance(block, Picture):
            height_px = pixels(room) * block.height_px / block.width_px
            row += ceil(height_px * 3 / 4 / ROW_POINTS)
        elif isinstance(block, Diagram):
            row += sum(len(band) + 1 for band in block.bands)
        else:
            row += block.rows if isinstance(block, GraphRow) else 1
    yield row


def _paper_for(page: Page, width: float) -> str:
    """The page's own paper, or a larger one if that keeps its rows whole."""
    papers = list(_PAPERS)
    larger = papers[papers.index(page.paper) :]
    fitting = (each for each in larger if width <= _PAPERS[each][0] * _MOST_SHRINKING)
    return page.paper if page.one_page else next(fitting, papers[-1])


def _needed_widths(page: Page) -> list[float]:
    by_table = ([_needed_width(column) for column in table.columns] for table in page.tables)
    return [max(widths) for widths in zip_longest(*by_table, fillvalue=0.0)]


def _spread(page: Page, widths: list[float], room: float) -> list[float]:
    """Spare room goes to prose if there is any. Else columns stretch, and an empty one follows."""
    if any(isinstance(each, Picture) for each in page.blocks):
        # A picture that spans columns is stretched with them, and their width varies by font.
        # LibreOffice shrinks a page to fit only if it has a second column.
        return [room, 0.14]
    if diagram := next((each for each in page.blocks if isinstance(each, Diagram)), None):
        return [room / diagram.columns] * diagram.columns
    spare = room - sum(widths)
    if spare <= 0:
        return widths
    if all(len(each.columns) == len(widths) and each.columns[-1].to_edge for each in page.tables):
        # LibreOffice cannot shrink a page to fit if one column is wider than the paper, so prose
        # runs across several.
        prose = spare + sum(widths[-1:])
        pieces = ceil(prose / (room / 4))
        return [*widths[:-1], *[prose / pieces] * pieces]
    stretch = min(_MOST_STRETCHING, 1 + spare / sum(widths))
    widths = [stretch * width for width in widths]
    spare = room - sum(widths)
    return [*widths, spare] if spare >= 1 else widths


def _needed_width(column: PageColumn) -> float:
    if column.to_edge:
        return _LEAST_PROSE_WIDTH
    lines = column.header.split("\n")
    if len(lines) == 1 and text_width(column.header) > (11 if " " in column.header else 18):
        # It may take two lines. Japanese would break in the middle of a word, so it waits longer.
        longest_word = max(map(text_width, UNBROKEN_PIECE.findall(column.header)))
        header = max(longest_word, text_width(column.header) / 2 + 1)
    else:
        header = max(map(text_width, lines))
    text_lines = [line for text in longest_texts(column) for line in text.split("\n")]
    texts = min(max(map(text_width, text_lines), default=0), column.most_width)
    return ceil(max(header, texts, _number_width(column) - 1, 3) + _PADDING)


def _number_width(column: PageColumn) -> float:
    numbers = [value for value in set(column.values) if isinstance(value, int | float)]
    if not numbers:
        return 0
    if column.kind in ("plain", "centred"):
        return min(12, max(len(f"{each:.10g}") for each in numbers) + 1)
    if column.kind in ("share", "fine_share"):
        return len("100.00%")
    largest = max(map(abs, numbers))
    if column.totalled:
        largest = max(largest, abs(total_of(column.values)))
    has_sign = min(numbers) < 0 or any(look.mark for look in column.looks.values())
    return len(f"{largest:,.{2 if column.kind == 'hundredths' else 1}f}") - 1 + 2 * has_sign
