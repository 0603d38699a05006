from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pavexl.cells.formats import formatted
from pavexl.cells.values import BadValue, parse_date, parse_year

ERAS = [("令和", "R", date(2019, 5, 1)), ("平成", "H", date(1989, 1, 8))]
ERAS += [("昭和", "S", date(1926, 12, 25))]
days = st.dates(date(1930, 1, 1), date(2100, 12, 31))


def fiscal(day):
    return day.year if day >= date(day.year, 4, 1) else day.year - 1


@pytest.mark.parametrize(
    ("cell", "year"),
    [
        *[("令和7年度", 2025), ("R7", 2025), ("Ｒ０７", 2025), ("H30", 2018), ("令和元年", 2019)],
        *[("平成20.4.1", 2008), ("平成20年3月31日", 2007), ("2025年度", 2025), ("FY2025", 2025)],
        *[("平成二十三年度", 2011), ("㍻20年", 2008), ("S63", 1988), ("H31年度", 2019)],
        *[("2025(R7)年度", 2025), ("令和7年度(2025年度)", 2025), ("2026年2月", 2025)],
        *[("Feb 2026", 2025), ("15 April 2026", 2026), ("20260215", 2025), ("2015.0", 2015)],
        *[("2026-02-15T09:00:00", 2025), ("5/6/2025", 2025), ("25/2/2026", 2025), (2025.0, 2025)],
        *[(date(2026, 2, 1), 2025), (datetime(2026, 4, 1), 2026), (formatted(7, '"R"0'), 2025)],
        *[(formatted(46_000, '[$-411]ggge"年"'), 2025), (formatted(2025, '0"年"'), 2025)],
        *[("", None), ("不明", None), ("なし", None)],
    ],
)
def test_a_year_is_the_fiscal_year(cell, year):
    assert parse_year(cell) == year


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        *[("25", "two_digit_year"), (7, "two_digit_year"), ("4/15", "two_digit_year")],
        *[("20.4.1", "two_digit_year"), ("83,99", "several_years"), ("H20・H28", "several_years")],
        *[("2/5/2026", "unclear_year"), ("2001-02", "unclear_year"), ("2025(R6)", "unclear_year")],
        *[(46_000, "date_serial"), (date(1905, 7, 7), "year_shown_as_date")],
        *[("S65", "not_a_year"), ("R0", "not_a_year"), (2025.5, "not_a_year")],
        *[("2025/2/30", "not_a_date"), ("#REF!", "error_value")],
    ],
)
def test_a_year_that_could_be_another_is_refused(cell, cause):
    with pytest.raises(BadValue) as caught:
        parse_year(cell)
    assert caught.value.key == f"tables.{cause}"


@given(
    days, st.sampled_from(["{y}/{m}/{d}", "{y}-{m:02}-{d:02}", "{y}年{m}月{d}日", "{y}.{m}.{d}"])
)
def test_any_western_date_gives_its_day_and_its_fiscal_year(day, form):
    text = form.format(y=day.year, m=day.month, d=day.day)
    assert (parse_date(text), parse_year(text), parse_year(day)) == (day, fiscal(day), fiscal(day))


@given(days)
def test_any_japanese_date_gives_its_fiscal_year(day):
    name, letter, start = next(era for era in ERAS if day >= era[2])
    year = day.year - start.year + 1
    assert parse_year(f"{letter}{year}.{day.month}.{day.day}") == fiscal(day)
    assert parse_year(f"{name}{'元' if year == 1 else year}年{day.month}月") == fiscal(day)
    assert parse_year(f"{name}{year}年度") == day.year


@given(st.integers(1, 100), st.sampled_from(["{}", "{}年目", "第{}年度", "Year {}"]))
def test_years_1_to_100_are_valid_where_a_plan_counts_from_1(year, form):
    assert parse_year(form.format(year), plan_years=True) == year
    assert parse_year(float(year), plan_years=True) == year


@pytest.mark.parametrize("year", [0, 101])
def test_other_small_years_are_not(year):
    with pytest.raises(BadValue):
        parse_year(year, plan_years=True)
