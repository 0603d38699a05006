"""The user's constants, for what a ledger does not have."""

from dataclasses import replace

import numpy as np

from pavexl.cells.values import BadValue
from pavexl.cells.years import LAST_PLAN_YEAR
from pavexl.ledger.column_reader import ColumnReader
from pavexl.ledger.mapping import OWN, PROGRAMME_KEYS, ColumnMapping
from pavexl.ledger.sources import treatment_price_key
from pavexl.ledger.update import has_condition, is_given
from pavexl.model.columns import POST_COLUMNS
from pavexl.model.sections import SectionTable
from pavexl.planning.study import Study
from pavexl.problems import Problem


def with_constants(
    sections: SectionTable, mapping: ColumnMapping, study: Study
) -> tuple[SectionTable, list[tuple[str, str, int]], list[Problem]]:
    """The table with its blanks filled; each constant's key, text and count; and the problems."""
    numbers, texts = dict(sections.numbers), dict(sections.texts)
    filled, problems = [], []
    for named, rule in mapping.constants().items():
        key = treatment_price_key(named, study.treatments)
        try:
            value = _parsed(key, rule.constant, study)
        except BadValue as error:
            problems.append(error.at(rule.origin.place("value"), f"{key}={rule.constant}"))
            continue
        blank = ~is_given(sections, key)
        if key == "inspection_year":
            blank &= has_condition(SectionTable(sections.ids, numbers, texts))
        else:
            # A constant never replaces what the workbook knows.
            old = study.sections
            known = {old.ids[each] for each in np.flatnonzero(is_given(old, key)).tolist()}
            blank &= np.array([each not in known for each in sections.ids], dtype=bool)
        if isinstance(value, str):
            given = zip(sections.text(key), blank.tolist(), strict=True)
            texts[key] = [value if is_blank else text for text, is_blank in given]
        else:
            numbers[key] = np.where(blank, value, sections.number(key))
        filled.append((key, rule.constant, int(blank.sum())))
    return replace(sections, numbers=numbers, texts=texts), filled, problems


def _parsed(key: str, text: str, study: Study) -> str | float:
    if key in ("id", OWN, *PROGRAMME_KEYS, *POST_COLUMNS):
        raise BadValue("takes_no_constant")
    reader = ColumnReader(key, plan_years=study.settings.first_year <= LAST_PLAN_YEAR)
    value = reader.values([text])[0]
    if reader.errors:
        raise reader.errors[0]
    return value
