"""The plan as GeoJSON (RFC 7946), for QGIS and for 地理院地図.

That viewer takes Leaflet's path options with an underscore before each (スタイルつき GeoJSON 規約).
Its pop-up shows ``description`` as HTML, or failing that every other property as HTML.
"""

import json
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path

from pavexl.export.maps import pens
from pavexl.export.report import PlanReport
from pavexl.model.arrays import KEEP
from pavexl.model.grades import grade_names
from pavexl.planning.geometry import Polyline
from pavexl.planning.study import Study
from pavexl.problems import InputError, Problem
from pavexl.workbook.book import Book

_PIXELS_PER_MM = 6
# What a browser takes for the start of a tag or a comment. "W<4m" is none.
_MARKUP = re.compile(r"<[A-Za-z/!?]")
# In the pop-up, in this order.
_DESCRIBED = ("id", "soundness", "next_year", "next_treatment_name", "next_cost", "site")

Properties = dict[str, str | float | None]


def require_lines(study: Study) -> None:
    if study.geometry.keys().isdisjoint(study.sections.ids):
        raise InputError([Problem("export.geojson.no_lines")], study.language)


def write_geojson(book: Book, path: Path) -> None:
    """A feature for each section that has a line, each on a line of the file."""
    require_lines(book.study)
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for number, feature in enumerate(_features(PlanReport(book))):
            text = json.dumps(feature, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
            file.write(f"{',' if number else ''}\n{text}")
        file.write("\n]}\n")


def _features(report: PlanReport) -> Iterator[dict[str, object]]:
    for line, facts in _facts(report):
        texts = {key: _as_text(value) for key, value in facts.items() if isinstance(value, str)}
        shown = {"description": _description(report, facts), **_style(report, facts["next_year"])}
        parts = [part.tolist() for part in line.parts]
        kind, points = ("LineString", parts[0]) if len(parts) == 1 else ("MultiLineString", parts)
        geometry = {"type": kind, "coordinates": points}
        yield {"type": "Feature", "properties": facts | texts | shown, "geometry": geometry}


def _facts(report: PlanReport) -> Iterator[tuple[Polyline, Properties]]:
    """The user's own columns and notes stay out, as this file is handed on."""
    study, network, simulation = report.study, report.network, report.simulation
    names, routes = study.sections.text("name"), study.sections.text("route")
    grades, settled = grade_names(report.present_grades), len(report.settled_years)
    sites = {(x.year, each): x.number for x in report.outcome.sites for each in x.section_ids}
    for row, section_id in enumerate(study.sections.ids):
        if section_id not in study.geometry:
            continue
        facts: Properties = {
            "id": section_id,
            "name": names[row] or None,
            "route": routes[row] or None,
            "road_class": study.road_classes[network.road_class[row]].key,
            "length_m": round(float(network.length_m[row]), 1),
            "soundness": grades[row],
            **dict.fromkeys(
                ("next_year", "next_treatment", "next_treatment_name", "next_cost", "site")
            ),
        }
        for year in (
            settled + (simulation.treatments[settled:, row] != KEEP).nonzero()[0][:1]
        ).tolist():
            treatment = study.treatments[simulation.treatments[year, row]]
            facts |= {
                "next_year": report.outcome.years[year],
                "next_treatment": treatment.key,
                "next_treatment_name": treatment.name,
                "next_cost": int(simulation.spending_yen[year, row]),
                "site": sites.get((report.outcome.years[year], section_id)),
            }
        yield study.geometry[section_id], facts


def _as_text(text: str) -> str:
    """Unchanged, so that a GIS can join on it, unless a viewer could take it for HTML."""
    return escape(text) if _MARKUP.search(text) else text


def _description(report: PlanReport, facts: Properties) -> str:
    shown = dict(facts)
    if isinstance(year := facts["next_year"], int):
        shown["next_year"] = report.years.name(year)
        shown["next_cost"] = report.amount(float(facts["next_cost"] or 0))
    rows = (
        f"<tr><td>{report.say(f'geojson.label.{key}')}</td><td>{escape(str(shown[key]))}</td></tr>"
        for key in _DESCRIBED
        if shown[key] is not None
    )
    return f"<table>{''.join(rows)}</table>"


def _style(report: PlanReport, year: object) -> Properties:
    """As on the map of the programme."""
    years, pen = report.programme_years, pens.NETWORK
    if isinstance(year, int) and year in years:
        pen = (*pens.YEARS, pens.LATER_YEARS_ON_SCREEN)[min(years.index(year), len(pens.YEARS))]
    return {"_color": pen.colour, "_weight": round(pen.width_mm * _PIXELS_PER_MM), "_opacity": 0.9}
