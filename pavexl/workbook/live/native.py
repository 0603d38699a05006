"""What differs between Excel's COM interface on Windows and its AppleScript on a Mac."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import xlwings as xw

from pavexl.problems import InputError, Place, Problem

# In the order that Worksheet.Protect takes them.
_ALLOWANCES = (
    "AllowFormattingCells",
    "AllowFormattingColumns",
    "AllowFormattingRows",
    "AllowInsertingColumns",
    "AllowInsertingRows",
    "AllowInsertingHyperlinks",
    "AllowDeletingColumns",
    "AllowDeletingRows",
    "AllowSorting",
    "AllowFiltering",
    "AllowUsingPivotTables",
)


def on_mac(sheet: xw.Sheet) -> bool:
    """Whether ``sheet.api`` speaks AppleScript, and not COM."""
    return type(sheet.impl).__module__ == "xlwings._xlmac"


def stored_values(sheet: xw.Sheet, block: xw.Range) -> object:
    """A block's values, with dates as their serial numbers.

    xlwings asks for ``Value``, which rounds currency to four decimals, and overflows for the whole
    block if a date cell holds 20240401. It is kept where a serial would be four years out.
    """
    if on_mac(sheet) or sheet.book.api.Date1904:
        return block.raw_value
    return block.api.Value2


def clear_filters(sheet: xw.Sheet) -> None:
    """Excel writes a block into the visible rows only, which scrambles a filtered table."""
    api = sheet.api
    if on_mac(sheet):
        if api.filter_mode.get():
            api.show_all_data()
        still_filtered = api.filter_mode.get()
    else:
        for table in api.ListObjects:
            if table.ShowAutoFilter and table.AutoFilter.FilterMode:
                table.AutoFilter.ShowAllData()
        if api.FilterMode:
            api.ShowAllData()
        still_filtered = api.FilterMode
    if still_filtered:
        raise _refusal("filtered", sheet)


@contextmanager
def unprotected(sheet: xw.Sheet) -> Iterator[None]:
    """Lift protection that has no password, and put it back with the same options."""
    api = sheet.api
    if on_mac(sheet):
        if api.protect_contents.get():
            raise _refusal("protected", sheet)
        yield
    elif not api.ProtectContents:
        yield
    else:
        options = [api.ProtectDrawingObjects, True, api.ProtectScenarios, api.ProtectionMode]
        options += [getattr(api.Protection, name) for name in _ALLOWANCES]
        # Given no password, Excel would ask for one. A sheet that has none opens to any.
        with suppress(Exception):
            api.Unprotect("pavexl")
        if api.ProtectContents:
            raise _refusal("password", sheet)
        try:
            yield
        finally:
            api.Protect("", *options)


def add_sheet(book: xw.Book, following: xw.Sheet) -> xw.Sheet:
    if on_mac(following):
        return book.sheets.add(before=following)
    name = book.api.Worksheets.Add(following.api).Name
    return book.sheets(name)


def insert_rows(sheet: xw.Sheet, first: int, last: int) -> None:
    rows = sheet.range(f"{first + 1}:{last + 1}")
    rows.insert("down") if on_mac(sheet) else rows.api.Insert()


def delete_rows(sheet: xw.Sheet, first: int, last: int) -> None:
    rows = sheet.range(f"{first + 1}:{last + 1}")
    rows.delete() if on_mac(sheet) else rows.api.Delete()


def buttons_of(sheet: xw.Sheet) -> dict[str, xw.Shape]:
    """By the name of the macro that each runs."""
    buttons = {}
    for shape in sheet.shapes:
        if shape.type == "form_control":
            macro = shape.api.on_action.get() if on_mac(sheet) else shape.api.OnAction
            buttons[macro.rpartition("!")[2]] = shape
    return buttons


def _refusal(name: str, sheet: xw.Sheet) -> InputError:
    return InputError([Problem(f"excel.{name}", Place(sheet.name))])
