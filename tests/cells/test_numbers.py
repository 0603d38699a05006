from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pavexl.cells.formats import formatted
from pavexl.cells.grid import Unreadable
from pavexl.cells.posts import parse_post
from pavexl.cells.settings import parse_setting
from pavexl.cells.values import BadValue, parse_integer, parse_number, parse_year, parse_yen

WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
decimals = st.decimals(0, 10**9, places=3)
amounts = st.integers(0, 10**14)


def refusal(parse, *arguments, **named):
    with pytest.raises(BadValue) as caught:
        parse(*arguments, **named)
    return caught.value.key.removeprefix("tables.")


@pytest.mark.parametrize(
    ("cell", "metres"),
    [
        *[("１２．５", 12.5), ("1,200", 1200), ("1,200m", 1200), ("1.1 km", 1100), ("1.2㎞", 1200)],
        *[("△5", -5), ("▲5", -5), ("−5", -5), ("+5", 5), ("'12", 12), (" 12\u00a0", 12)],
        *[
            ("L=120m", 120),
            ("1 200", 1200),
            ("1'200", 1200),
            ("1.2E+03", 1200),
            (".5", 0.5),
            ("100ft", 30.48),
        ],
        *[("", None), ("－", None), ("NA", None), ("不明", None), (None, None), (7, 7)],
    ],
)
def test_a_figure_is_read_however_it_is_typed(cell, metres):
    assert parse_number(cell, "m") == metres


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        *[("1①", "not_a_number"), ("10²", "not_a_number"), ("5～7", "not_a_number")],
        *[("5-7", "not_a_number"), ("約5", "not_a_number"), ("1.2.3", "not_a_number")],
        *[("1_000", "not_a_number"), ("inf", "not_a_number"), ("1e999", "not_a_number")],
        *[
            ("100\n200", "not_a_number"),
            ("5 7", "not_a_number"),
            ("7m-", "not_a_number"),
            ("7/m", "not_a_number"),
        ],
        *[("1,20", "unclear_comma"), ("5年", "wrong_unit"), ("700m2", "wrong_unit")],
        *[("#N/A", "error_value"), (Unreadable("uncalculated", "=A1"), "uncalculated")],
        *[(date(2025, 1, 2), "date_for_number"), (True, "not_a_number")],
    ],
)
def test_what_is_not_one_figure_is_refused(cell, cause):
    assert refusal(parse_number, cell, "m") == cause


@given(decimals, st.sampled_from(["", "-", "−", "△", "▲"]), st.booleans(), st.booleans())
def test_any_figure_survives_grouping_signs_and_full_width(figure, sign, grouped, wide):
    text = sign + (f"{figure:,}" if grouped else str(figure))
    expected = float(-figure if sign else figure)
    assert parse_number(text.translate(WIDE) if wide else text) == expected


@given(decimals)
def test_any_figure_survives_a_decimal_comma(figure):
    text = f"{figure:,}".translate(str.maketrans(",.", ".,"))
    assert parse_number(text, decimal=",") == float(figure)


@given(decimals)
def test_kilometres_become_exact_metres(figure):
    assert parse_number(f"{figure}km", "m") == float(figure * 1000)


def test_a_comma_that_could_be_either_is_refused_where_the_file_does_not_show_which():
    assert refusal(parse_number, "1,200", decimal="?") == "unclear_comma"
    assert parse_number("1,25", decimal="?") == 1.25


@given(st.text("0123456789０９.,-+eE△ 万千億円¥%mk/年月RH元'\n()", max_size=12) | st.text())
def test_any_text_is_read_or_refused_and_never_crashes_a_parser(text):
    for parse in (parse_number, parse_integer, parse_yen, parse_year, parse_post):
        try:
            value = parse(text)
        except BadValue:
            continue
        assert value is None or Decimal(value).is_finite()


@pytest.mark.parametrize(
    "text",
    [
        *("2,800万円", "28,000千円", "¥28,000,000", "￥２８，０００，０００－", "\\28,000,000"),
        *("28百万円", "0.28億円", "2千8百万円", "金28,000,000円也", "28 million yen", "2.8e7"),
    ],
)
def test_money_is_yen_however_it_is_typed(text):
    assert parse_yen(text) == 28_000_000
    assert text == "2.8e7" or parse_yen(text, scale=1000) == 28_000_000


@given(amounts)
def test_any_amount_survives_being_written_in_oku_and_man(yen):
    oku, man, rest = yen // 10**8, yen // 10**4 % 10**4, yen % 10**4
    text = f"{oku:,}億" * bool(oku) + f"{man:,}万" * bool(man) + f"{rest:,}" * bool(rest or not yen)
    assert parse_yen(text + "円") == yen


@given(amounts)
def test_any_amount_survives_being_written_in_thousands(yen):
    thousands = f"{Decimal(yen) / 1000:,f}"
    assert parse_yen(thousands + "千円") == parse_yen(thousands, scale=1000) == yen


@pytest.mark.parametrize("text", ["万円", "1万2億円", "1億20000万円", "$100", "28M", "100～200万"])
def test_what_is_not_an_amount_is_refused(text):
    assert refusal(parse_yen, text) == "not_money"


@pytest.mark.parametrize(
    ("stored", "code", "header_scale"),
    [
        (28_000_000, '#,##0,"千円"', 1),
        (28_000_000, '#,##0,"千円"', 1000),
        (28_000_000, "#,##0,", 1000),
        (28_000_000, '#,##0.0,,"百万円"', 1000),
        (28_000_000, '0"."0,"万円"', 1),
        (28_000, '#,##0"千円"', 1),
        (28_000, '#,##0"千円"', 1000),
        (28_000, "#,##0_);[Red](#,##0)", 1000),
    ],
)
def test_a_format_in_thousands_never_scales_twice(stored, code, header_scale):
    assert parse_yen(formatted(stored, code), header_scale) == 28_000_000


@pytest.mark.parametrize("cell", [formatted(0.08, "0%"), formatted(8, '0"%"'), "8%", "８％"])
def test_a_percentage_is_the_figure_that_the_user_sees(cell):
    assert parse_number(cell, "%") == parse_setting("default_cbr", cell) == 8
    assert parse_setting("discount_rate", cell) == 0.08


@pytest.mark.parametrize(
    ("key", "cell", "cause"),
    [
        ("discount_rate", "4", "share_out_of_range"),
        ("years", "101", "out_of_range"),
        ("years", "2.5", "not_whole"),
        ("years", None, "blank"),
        ("first_year", "7", "two_digit_year"),
        ("money_unit", "dollars", "not_a_choice"),
        ("discont_rate", "0.04", "unknown_setting"),
    ],
)
def test_a_setting_out_of_its_kind_is_refused(key, cell, cause):
    assert refusal(parse_setting, key, cell) == cause


@pytest.mark.parametrize(
    "text",
    ["12k+300", "12K300", "１２ｋ＋３００", "12km+300m", "12+300", "12.3kp", "KP12.3", "12.3km"],
)
def test_a_post_is_metres_along_the_route(text):
    assert parse_post(text) == 12_300


@pytest.mark.parametrize("text", ["No.5+10", "12+30", "12k3"])
def test_a_station_of_unknown_pitch_is_refused(text):
    assert refusal(parse_post, text) == "not_a_post"


def test_part_of_a_yen_is_dropped_but_the_noise_of_a_formula_is_not():
    assert [parse_yen(each) for each in (99.9, "99.9円", 27_999_999.999999996)] == [99, 99, 28e6]
