"""The maps in the export, and the plan as GeoJSON."""

import json
import re
import subprocess
from dataclasses import replace
from functools import cache
from html.parser import HTMLParser
from io import BytesIO
from itertools import combinations

import numpy as np
import pytest
from PIL import Image

from pavexl.export.document import Picture, Text
from pavexl.export.maps import fonts, pens, subjects
from pavexl.export.maps.canvas import Canvas
from pavexl.export.maps.drawing import WIDTH_MM, MapDrawing
from pavexl.export.pages.maps import location_pages, network_map_pages
from pavexl.export.report import PlanReport
from pavexl.model.arrays import KEEP
from pavexl.operations import files
from pavexl.planning.examples import town_example
from pavexl.planning.plan import make_plan
from pavexl.problems import InputError
from pavexl.workbook.book import Book
from tests.gis.shapes import degrees, line
from tests.rendering import page_texts, require, to_pdf

# スタイルつき GeoJSON 規約: the options of a path.
GSI_PATH_OPTIONS = """className stroke color weight opacity fill fillColor fillOpacity dashArray
lineCap lineJoin clickable"""


@cache
def planned_town():
    town = town_example("ja", 80)
    return make_plan(replace(town, settings=replace(town.settings, years=12)))


def book_of(**changes):
    outcome = planned_town()
    outcome = replace(outcome, study=replace(outcome.study, **changes))
    return Book(outcome.study).with_results(outcome)


def image_of(png):
    return Image.open(BytesIO(png)).convert("RGB")


def colour_at(image, drawing, point):
    x, y = drawing.on_paper(point) * image.width / WIDTH_MM
    return "#{:02X}{:02X}{:02X}".format(*image.getpixel((int(x), int(y))))


def notes_of(page):
    return " ".join(block.text for block in page.blocks if isinstance(block, Text))


@pytest.fixture
def lettering(monkeypatch):
    """Every text that is drawn, with its place."""
    drawn, draw = [], Canvas.text

    def spy(canvas, x, y, text, *others, **options):
        drawn.append((text, x, y))
        draw(canvas, x, y, text, *others, **options)

    monkeypatch.setattr(Canvas, "text", spy)
    return drawn


@pytest.mark.parametrize("span_m", [30, 2_500, 90_000])
def test_north_is_up_and_the_scale_bar_is_true_in_both_directions(span_m, lettering):
    corners = degrees((0, 0), (span_m, 0), (0, span_m))
    drawing = MapDrawing(corners, [])
    drawing.finished()
    (_, start_mm, _), _, (label, end_mm, _) = lettering[-3:]
    bar_m = float(label.split()[0]) * (1000 if label.endswith("km") else 1)
    side_mm = span_m * (end_mm - start_mm) / bar_m
    origin, east, north = drawing.on_paper(corners)
    assert [*(east - origin), *(north - origin)] == pytest.approx([side_mm, 0, 0, -side_mm], 0.01)


def test_numbers_of_sites_at_one_spot_never_cover_each_other(lettering):
    drawing = MapDrawing(degrees((-900, -900), (900, 900)), [])
    placed = [drawing.badge(degrees((0, 0))[0], f"#{n}") for n in range(120)]
    drawing.finished()
    centres = [np.array(place) for text, *place in lettering if text.startswith("#")]
    assert 20 < len(centres) == sum(placed) < 120
    assert min(np.abs(a - b).max() for a, b in combinations(centres, 2)) >= 5.2


def test_the_location_map_numbers_and_colours_the_requested_sites_and_no_others(lettering):
    report = PlanReport(book_of())
    (sheet,) = subjects.PlanMaps(report).location()
    image = image_of(sheet.drawing.finished()[0])
    numbers = [int(text) for text, _, _ in lettering[:-6] if text.isdigit()]
    assert numbers == [site.number for site in report.request_sites] != []
    requested = {each for site in report.request_sites for each in site.section_ids}
    for section_id, each in report.study.geometry.items():
        colours = [colour_at(image, sheet.drawing, point) for point in each.parts[0]]
        if len(colours) > 4:
            is_red = colours.count(pens.REQUESTED.colour) > len(colours) / 2
            assert is_red == (section_id in requested)


def test_the_condition_map_draws_each_section_in_its_grade():
    report = PlanReport(book_of(geometry={}))
    ids = report.study.sections.ids[:40]
    apart = {key: line((0, 50 * n), (500, 50 * n)) for n, key in enumerate(ids)}
    report = PlanReport(book_of(geometry=apart))
    drawing = subjects.PlanMaps(report).condition()
    image = image_of(drawing.finished()[0])
    grades = report.present_grades[:40].tolist()
    assert set(grades) == {1, 2, 3}
    colours = [colour_at(image, drawing, degrees((5, 50 * n))[0]) for n in range(40)]
    assert colours == [pens.GRADES[grade - 1].colour for grade in grades]


def test_no_two_pens_of_a_map_differ_in_colour_alone():
    maps = [
        pens.GRADES,
        (pens.REQUESTED, pens.NETWORK),
        (*pens.YEARS, pens.LATER_YEARS, pens.NETWORK),
    ]
    for used in maps:
        assert len({(round(pen.width_mm), pen.cased, pen.symbol) for pen in used}) == len(used)


def test_many_sites_are_shared_among_sheets_and_each_is_numbered_once(monkeypatch, lettering):
    report = PlanReport(book_of())
    monkeypatch.setattr(subjects, "MOST_SITES_ON_A_SHEET", (len(report.request_sites) + 1) // 2)
    badges, badge = [], MapDrawing.badge
    monkeypatch.setattr(
        MapDrawing, "badge", lambda m, p, n: badges.append(int(n)) or badge(m, p, n)
    )
    assert [page.name for page in location_pages(report)] == ["位置図", "位置図 A", "位置図 B"]
    assert sorted(badges) == [site.number for site in report.request_sites]


def test_what_has_no_line_is_named_under_the_map_and_no_lines_give_no_maps(tmp_path):
    site, geometry = PlanReport(book_of()).request_sites[1], planned_town().study.geometry
    partial = {key: each for key, each in geometry.items() if key not in site.section_ids}
    (page,) = location_pages(PlanReport(book_of(geometry=partial)))
    assert f"図にない箇所：{site.number}" in notes_of(page)
    assert f"線形のない {len(site.section_ids)} 区間" in notes_of(page)
    bare = book_of(geometry={"handed over": line((0, 0), (9, 9))})
    assert location_pages(PlanReport(bare)) == network_map_pages(PlanReport(bare)) == []
    with pytest.raises(InputError, match="線形"):
        files.export(bare, tmp_path / "plan.geojson")
    assert not list(tmp_path.iterdir())


def test_with_no_japanese_font_the_legend_is_in_english_and_not_in_boxes(monkeypatch, lettering):
    monkeypatch.setattr(fonts, "japanese_font_path", lambda: None)
    pages = network_map_pages(PlanReport(book_of()))
    assert [type(page.blocks[1]) for page in pages] == [Picture, Picture]
    assert "Needs repair" in str(lettering)
    assert all(re.fullmatch(r"[ -~]+", text) for text, _, _ in lettering)


@pytest.mark.slow
def test_the_export_prints_three_maps_each_whole_on_a_page_and_not_stretched(tmp_path):
    require("pdfimages")
    files.export(book_of(), tmp_path / "plan.xlsx")
    pdf = to_pdf(tmp_path / "plan.xlsx", tmp_path)
    listing = subprocess.check_output(["pdfimages", "-list", pdf], text=True, timeout=60)
    images, texts = [row.split() for row in listing.splitlines()[2:]], page_texts(pdf)
    for image, title in zip(
        images, ("要求箇所の位置図", "舗装の健全性図", "記号一つが"), strict=True
    ):
        page, across_per_inch, down_per_inch = int(image[0]), *map(float, image[12:14])
        assert across_per_inch == pytest.approx(down_per_inch, rel=0.01)
        assert title in texts[page - 1]
        assert "※" in texts[page - 1]


def features_of(book, folder):
    files.export(book, folder / "plan.geojson")
    document = json.loads((folder / "plan.geojson").read_text("utf-8"))
    assert document["type"] == "FeatureCollection"
    return document["features"]


def test_geojson_gives_each_line_with_its_next_work_and_the_viewers_style(tmp_path):
    outcome, colours = planned_town(), {}
    study, features = outcome.study, features_of(book_of(), tmp_path)
    assert [each["properties"]["id"] for each in features] == list(study.sections.ids)
    for feature, works in zip(features, outcome.simulation.treatments.T.tolist(), strict=True):
        facts = feature["properties"]
        assert feature["geometry"]["coordinates"] == study.geometry[facts["id"]].parts[0].tolist()
        planned = zip(outcome.years, works, strict=True)
        expected = next(
            ((y, study.treatments[n].key) for y, n in planned if n != KEEP), (None, None)
        )
        assert (facts["next_year"], facts["next_treatment"]) == expected
        styles = {key[1:] for key in facts if key.startswith("_")}
        assert {"color", "weight", "opacity"} <= styles <= set(GSI_PATH_OPTIONS.split())
        assert colours.setdefault(facts["next_year"], facts["_color"]) == facts["_color"]
    assert len({colours[year] for year in (*outcome.years[:3], None)}) == 4
    first = [x["properties"] for x in features if x["properties"]["next_year"] == outcome.years[0]]
    assert sum(each["next_cost"] for each in first) == outcome.request_yen[0]


class Rendered(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)
        self.close()

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_users_text_stays_text_in_a_viewer_that_renders_html(tmp_path):
    study, markup = planned_town().study, '<img src=x onerror="f()">&amp;'
    texts = {**study.sections.texts, "name": [markup] * 80, "route": ["A&B W<4m"] * 80}
    sections = replace(study.sections, texts=texts, own_columns={"_html": ["議員要望"] * 80})
    treatments = tuple(replace(each, name=markup) for each in study.treatments)
    features = features_of(book_of(sections=sections, treatments=treatments), tmp_path)
    facts = next(each["properties"] for each in features if each["properties"]["next_year"])
    assert all(Rendered(str(value)).tags <= {"table", "tr", "td"} for value in facts.values())
    assert Rendered(facts["name"]).text == markup
    assert markup in Rendered(facts["description"]).text
    assert facts["route"] == "A&B W<4m"
    assert "議員要望" not in str(features)
