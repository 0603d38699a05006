"""Words that named another column in the first release, and still do where that is what is meant.

``pci`` and ``paser`` were then words for the office's own rating, ``surface`` for the thickness of
the surface course, ``route`` for the name and 路線番号 for the id. Each now has its own column.
A command written for either release must go on working, so the table itself decides.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import isnan

from pavexl.cells.grid import Cell
from pavexl.cells.spelling import fold
from pavexl.ledger.column_reader import ColumnReader, translated
from pavexl.ledger.layout import TableLayout
from pavexl.ledger.mapping import ColumnMapping, Rule
from pavexl.ledger.sources import Matching
from pavexl.planning.study import Study


def as_meant(mapping: ColumnMapping, layout: TableLayout, study: Study) -> ColumnMapping:
    """The mapping with each such word turned into the key that it stands for here."""
    settings, keys = study.settings, {rule.key for rule in mapping.rules}
    has_scale = settings.rating_best is not None and settings.rating_worst is not None
    if layout.is_ours or not (has_scale or keys & {"surface", "route"}):
        return mapping
    matching = Matching(layout, study.treatments, study.road_classes)
    matching.follow(mapping)
    matching.recognise()
    sources = matching.sources

    def values(key: str) -> list[Cell]:
        """The column's, as the user has them translated, and then the constant."""
        cells = list(layout.cells_under(sources[key].headers[0])) if key in sources else []
        constants = [rule.constant for rule in mapping.rules if rule.key == key and rule.constant]
        return [*translated(cells, mapping.translations(key))[0], *constants]

    def turned(key: str, meant: str) -> ColumnMapping:
        rules = [replace(rule, key=meant) if rule.key == key else rule for rule in mapping.rules]
        if key in sources and not any(rule.key == key and rule.header for rule in mapping.rules):
            rules.append(Rule(meant, sources[key].label))
        return replace(mapping, rules=tuple(rules))

    if has_scale:
        low, high = sorted((settings.rating_best or 0, settings.rating_worst or 0))
        for key in ("pci", "paser"):
            scores = _figures(values(key), "rating")
            on_scale = 2 * sum(low <= each <= high for each in scores) > len(scores)
            if key in sources:
                is_meant = on_scale and "rating" not in sources
            else:
                is_meant = key in keys and (on_scale or not scores)
            if is_meant:
                mapping = turned(key, "rating")
    if "surface" in keys:
        cells = [cell for cell in values("surface") if cell is not None]
        if 2 * len(_figures(cells, "surface_cm")) > len(cells):
            mapping = turned("surface", "surface_cm")
    for rule in mapping.rules:
        meant = "id" if fold(rule.typed_key) == "路線番号" else "name"
        is_needed = meant not in sources and (meant == "id" or not len(study.sections))
        if rule.key == "route" and rule.typed_key and is_needed:
            if meant == "id" and not matching.tells_rows_apart("route"):
                continue
            mapping = replace(mapping, rules=(*mapping.rules, replace(rule, key=meant)))
    return mapping


def _figures(cells: Sequence[Cell], key: str) -> list[float]:
    read = ColumnReader(key).values(cells)
    return [each for each in read if isinstance(each, float | int) and not isnan(each)]
