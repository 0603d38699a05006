"""Fiscal years, from Western and Japanese years and dates. A year starts on 1 April."""

import re
import unicodedata
from datetime import date, datetime, timedelta

from pavexl.cells.blanks import BadValue, has_no_value, refuse_errors, says_none
from pavexl.cells.grid import Cell, Quantity
from pavexl.cells.spelling import is_prose, narrow

FIRST_YEAR, LAST_YEAR = 1900, 2200
LAST_PLAN_YEAR = 100

# The year before an era's first, and its last. Plans written in Heisei count on past its end.
_ERAS = {
    **dict.fromkeys(("令和", "令", "r", "reiwa"), (2018, 99)),
    **dict.fromkeys(("平成", "平", "h", "heisei"), (1988, 99)),
    **dict.fromkeys(("昭和", "昭", "s", "showa"), (1925, 64)),
    **dict.fromkeys(("大正", "大", "t", "taisho"), (1911, 15)),
}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_KANJI_DIGITS = str.maketrans("〇一二三四五六七八九", "0123456789")

_TIME = re.compile(r"[ t]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?(am|pm|z|[-+]\d\d:?\d\d)?$")
_YEAR_FIRST = re.compile(
    rf"(?:(?P<era>{'|'.join(_ERAS)})\.?|fy|西暦)?(?P<year>\d+)"
    r"(?:年度末?|年|fy|[年./-](?P<month>\d{1,2})(?:月末?|[月./-](?P<day>\d{1,2})日?)?)?\.?",
    re.ASCII,
)
_YEAR_LAST = re.compile(r"(\d{1,2})(?:[./-](\d{1,2}))?[./-](\d{4}|\d\d)", re.ASCII)
# A date and a time with nothing between their figures: 202404011030.
_STAMP = re.compile(r"20[0-9]{2}[01][0-9][0-3][0-9](?:[0-5][0-9]){2,3}")
_PLAN_YEAR = re.compile(r"(?:第|year)?(\d{1,3})(?:年目|年次)?", re.ASCII)


def fiscal_year(year: int, month: int) -> int:
    return year if month >= 4 else year - 1


def parse_year(cell: Cell, *, plan_years: bool = False) -> int | None:
    """The fiscal year. With ``plan_years``, 1 to 100 are years of a plan that starts at 1."""
    refuse_errors(cell)
    if has_no_value(cell) or says_none(cell):
        return None
    if isinstance(cell, date):
        # 2015 typed into a cell formatted as a date is a day in 1905.
        if cell.year < 1910:
            raise BadValue("year_shown_as_date")
        year = fiscal_year(cell.year, cell.month)
    elif isinstance(cell, str):
        year = _year_of_text(_plain(cell), plan_years)
    elif isinstance(cell, bool) or cell is None or not float(str(cell)).is_integer():
        raise BadValue("not_a_year")
    elif isinstance(cell, Quantity) and cell.unit in _ERAS:
        year = _year_of_text(f"{cell.unit}{cell:.0f}", plan_years)
    else:
        year = _year_of_text(f"{cell:.0f}", plan_years)
    if year > LAST_YEAR:
        raise BadValue("not_a_year")
    return year


def parse_date(cell: Cell) -> date | None:
    refuse_errors(cell)
    if has_no_value(cell):
        return None
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    found = _YEAR_FIRST.fullmatch(_plain(str(cell)))
    if not found or not found["day"]:
        raise BadValue("not_a_date")
    return _day(_western_year(found), int(found["month"]), int(found["day"]))


def _plain(cell: str) -> str:
    if is_prose(cell):
        raise BadValue("not_a_year")
    text = re.sub("[㋿㍻㍼㍽]", lambda era: unicodedata.normalize("NFKC", era[0]), narrow(cell))
    text = _TIME.sub("", text.casefold().removeprefix("'"))
    text = re.sub(r"(?<![0-9]) +| +(?![0-9])", "", text)
    text = re.sub(r"(?<=[令和平成昭正rhst.])元", "1", text).translate(_KANJI_DIGITS)
    return re.sub(r"(\d?)十(\d?)", lambda tens: f"{tens[1] or 1}{tens[2] or 0}", text)


def _year_of_text(text: str, plan_years: bool) -> int:
    # A program that holds years as floats writes 2015.0.
    text = re.sub(r"^(\d+)\.0+$", r"\1", text)
    counted = _PLAN_YEAR.fullmatch(re.sub("年度?$", "", text))
    if plan_years and counted and 1 <= int(counted[1]) <= LAST_PLAN_YEAR:
        return int(counted[1])
    if re.fullmatch(r"-?\d{11,13}|1[0-8]\d{8}", text, re.ASCII) and not _STAMP.fullmatch(text):
        return _year_of_epoch(int(text) // (1 if len(text) == 10 else 1000))
    if _STAMP.fullmatch(text):
        text = text[:8]
    if both := re.fullmatch(r"([^()]+)\(([^()]+)\)([^()]*)", text):
        return _only({_year_of_text(part, False) for part in (both[1] + both[3], both[2])})
    if packed := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)?", text, re.ASCII):
        text = "-".join(filter(None, packed.groups()))
    if found := _YEAR_LAST.fullmatch(text):
        return _year_last(found)
    if found := _YEAR_FIRST.fullmatch(text):
        return _year_first(found)
    if named := re.fullmatch(
        rf"(?:\d\d?-?)?({'|'.join(_MONTHS)})[a-z]*[-.,]?(?:\d\d?,)?(\d+)", text
    ):
        if len(named[2]) != 4:
            raise BadValue("two_digit_year")
        return _year_of_text(f"{named[2]}-{_MONTHS.index(named[1]) + 1}", False)
    raise BadValue("several_years" if re.search(r"\d\d[,、・&~〜 ]\D?\d\d", text) else "not_a_year")


def _year_of_epoch(seconds: int) -> int:
    """A GIS counts time from 1970 in UTC. Nine hours on, midnight in Japan is on its own day."""
    moment = datetime(1970, 1, 1, 9) + timedelta(seconds=seconds)
    if moment.year < FIRST_YEAR:
        raise BadValue("not_a_year")
    return fiscal_year(moment.year, moment.month)


def _year_first(found: re.Match[str]) -> int:
    year = _western_year(found)
    if not found["month"]:
        return year
    # 2011-12 is December or the years 2011 to 2012, and both are fiscal 2011. 2001-02 is not so.
    month = int(found["month"])
    if not found["day"] and found[0][4:-2] in "-/" and found["month"] == f"{(year + 1) % 100:02}":
        return _only({year, fiscal_year(year, month)})
    return fiscal_year(year, _day(year, month, int(found["day"] or 1)).month)


def _western_year(found: re.Match[str]) -> int:
    if len(found["year"]) > 5:
        raise BadValue("not_a_year")
    year = int(found["year"])
    if found["era"]:
        before, last = _ERAS[found["era"]]
        if not 1 <= year <= last:
            raise BadValue("not_a_year")
        return before + year
    if year < 100:
        raise BadValue("two_digit_year")
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise BadValue("date_serial" if 10_000 < year < 80_000 else "not_a_year")
    return year


def _year_last(found: re.Match[str]) -> int:
    """Day and month may come in either order, which matters only across 1 April."""
    if len(found[3]) == 2:
        raise BadValue("two_digit_year")
    months = [int(part) for part in found.groups()[:2] if part and 1 <= int(part) <= 12]
    if not months or not FIRST_YEAR <= int(found[3]) <= LAST_YEAR:
        raise BadValue("not_a_year")
    return _only({fiscal_year(int(found[3]), month) for month in months})


def _only(years: set[int]) -> int:
    if len(years) > 1:
        raise BadValue("unclear_year", first=min(years), second=max(years))
    return years.pop()


def _day(year: int, month: int, day: int) -> date:
    try:
        return date(year, month, day)
    except ValueError:
        raise BadValue("not_a_date") from None
