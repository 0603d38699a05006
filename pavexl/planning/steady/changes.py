"""How a plan differs from the one held before it, and why."""

from dataclasses import replace

import numpy as np

from pavexl.model.arrays import KEEP, Flags
from pavexl.planning.draft import Draft
from pavexl.planning.steady.baseline import matrix_of
from pavexl.planning.steady.fingerprints import Fingerprint
from pavexl.planning.steady.held import Cause, Change, HeldPlan, MadeFrom
from pavexl.planning.study import Study
from pavexl.solver.case import ANY_TREATMENT


def with_changes(draft: Draft, before: HeldPlan | None, cause: Cause | None) -> Study:
    """The list is kept with the plan, so that it stays in view until the inputs next change."""
    study, held = draft.study, draft.study.held
    if held is None or before is None or not before.works or before.proof == held.proof:
        return study
    changes = _changes_since(before, draft, cause)
    if not changes and before.made_from == held.made_from:
        changes = before.changes
    return replace(study, held=replace(held, changes=changes))


def _changes_since(before: HeldPlan, draft: Draft, cause: Cause | None) -> tuple[Change, ...]:
    """Those that touch the programme years. ``cause`` is for works with none of their own."""
    study, case, then = draft.study, draft.case, before.made_from
    settings, first_year = study.settings, study.settings.first_year
    since = max(0, (then.open_year if then else min(w.year for w in before.works)) - first_year)
    was, now = matrix_of(before.works, study)[since:], draft.simulation.treatments[since:]
    differs = (was != now) & ~((was == ANY_TREATMENT) & (now != KEEP))
    differs[case.open_year + settings.programme_years - since :] = False
    if not then:
        # A programme says nothing of the sections and years that it leaves out.
        differs &= was != KEEP
    if not differs.any():
        return ()

    prints, commitments = Fingerprint(study, case, draft.limits), case.commitments
    is_bound = (commitments.treatments != KEEP) | commitments.forbidden
    own: dict[Cause, Flags] = {"decision": is_bound[case.open_year :].any(axis=0)}
    if then:
        own["inspection"] = prints.changed_since("inspection", then.inspections)
        own["price"] = prints.changed_since("price", then.prices)
    general = _general_cause(then, prints, case.open_year, cause)
    keys, changes = [*(each.key for each in study.treatments), "", ""], []
    for row in np.flatnonzero(differs.any(axis=0)).tolist():
        at = int(differs[:, row].argmax())
        # An imported work may have moved to an earlier year.
        start = at if then else 1 + max(np.flatnonzero(was[:at, row] != KEEP), default=-1)
        old, new = (start + np.flatnonzero(each[start:, row] != KEEP)[:1] for each in (was, now))
        why = next((key for key, flags in own.items() if flags[row]), general)
        if since + at < case.open_year and cause != "fresh":
            why = "cut" if now[at, row] == KEEP else "more_money"
        years = [first_year + since + int(each[0]) if each.size else None for each in (old, new)]
        kinds = [keys[m[each[0], row]] if each.size else "" for m, each in ((was, old), (now, new))]
        why = "fresh" if cause == "fresh" else why
        changes.append(Change(study.sections.ids[row], years[0], years[1], kinds[0], kinds[1], why))
    return tuple(sorted(changes, key=lambda c: min(filter(None, (c.year_before, c.year_after)))))


def _general_cause(
    then: MadeFrom | None, prints: Fingerprint, open_year: int, cause: Cause | None
) -> Cause:
    if not then:
        return "imported"
    if then.standards != prints.standards:
        return "settings"
    if then.caps_yen[open_year:] != prints.caps_yen[open_year:]:
        return "budget"
    return "more_money" if cause == "more_money" else "knock_on"
