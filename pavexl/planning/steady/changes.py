"""How a plan differs from the one held before it, and why."""

import json
from dataclasses import astuple, replace

import numpy as np

from pavexl.model.arrays import KEEP, Choices, Flags
from pavexl.planning.draft import Draft
from pavexl.planning.steady.held import Cause, Change, HeldPlan
from pavexl.planning.steady.holding import Holding, matrix_of
from pavexl.planning.study import Study
from pavexl.solver.case import ANY_TREATMENT


def with_changes(
    draft: Draft, before: HeldPlan | None, cause: Cause | None
) -> tuple[Study, tuple[Change, ...]]:
    """The list is kept with the plan, so that it stays in view until the inputs next change."""
    study, held = draft.study, draft.study.held or HeldPlan()
    if before is None or not before.works or before.note("seal") == held.note("seal"):
        return study, tuple(Change(*each) for each in json.loads(held.note("changes") or "[]"))
    holding = Holding(study, draft.case, draft.limits)
    changes = _changes_since(before, study, holding, draft.simulation.treatments, cause)
    listed = json.dumps([astuple(each) for each in changes], ensure_ascii=False) if changes else ""
    return replace(study, held=held.with_notes(changes=listed)), changes


def _changes_since(
    before: HeldPlan, study: Study, holding: Holding, treatments: Choices, cause: Cause | None
) -> tuple[Change, ...]:
    """Those that touch the programme years. ``cause`` is for works with none of their own."""
    settings, prints = study.settings, holding.fingerprint
    first_year = settings.first_year
    since = max(0, int(before.note("open_year") or min(w.year for w in before.works)) - first_year)
    was, now = matrix_of(before, study)[since:], treatments[since:]
    differs = (was != now) & ~((was == ANY_TREATMENT) & (now != KEEP))
    differs[holding.open_year + settings.programme_years - since :] = False
    if not before.notes:
        # A programme says nothing of the sections and years that it leaves out.
        differs &= was != KEEP
    if not differs.any():
        return ()

    own: dict[Cause, Flags] = {"decision": holding.has_decision}
    if before.notes:
        own["inspection"] = prints.changed_since("inspection", before.note("inspection"))
        own["price"] = prints.changed_since("price", before.note("price"))
    general = _general_cause(before, holding, cause)
    keys, changes = [*(each.key for each in study.treatments), "", ""], []
    for row in np.flatnonzero(differs.any(axis=0)).tolist():
        at = int(differs[:, row].argmax())
        # An imported work may have moved to an earlier year.
        start = at if before.notes else 1 + max(np.flatnonzero(was[:at, row] != KEEP), default=-1)
        old, new = (start + np.flatnonzero(each[start:, row] != KEEP)[:1] for each in (was, now))
        why = next((key for key, flags in own.items() if flags[row]), general)
        if since + at < holding.open_year and cause != "fresh":
            why = "cut" if now[at, row] == KEEP else "more_money"
        years = [first_year + since + int(each[0]) if each.size else None for each in (old, new)]
        kinds = [keys[m[each[0], row]] if each.size else "" for m, each in ((was, old), (now, new))]
        why = "fresh" if cause == "fresh" else why
        changes.append(Change(study.sections.ids[row], years[0], years[1], kinds[0], kinds[1], why))
    return tuple(sorted(changes, key=lambda c: min(filter(None, (c.year_before, c.year_after)))))


def _general_cause(before: HeldPlan, holding: Holding, cause: Cause | None) -> Cause:
    now, prints = holding.open_year, holding.fingerprint
    if not before.notes:
        return "imported"
    if before.note("standards") != prints.standards:
        return "settings"
    if before.note("caps").split()[now:] != prints.caps[now:]:
        return "budget"
    return "more_money" if cause == "more_money" else "knock_on"
