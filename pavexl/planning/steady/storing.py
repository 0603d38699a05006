"""What is kept with a plan, as named texts for its sheet and for the journal, and back."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from pavexl.planning.comparing.trials import Comparison
from pavexl.planning.steady.held import (
    Change,
    HeldPlan,
    MadeFrom,
    PlannedWork,
    PricedDecision,
    Proof,
)


def texts_of(held: HeldPlan) -> dict[str, str]:
    """Of all but its works."""
    record = {
        "short_works": held.short_works,
        "excused_works": held.excused_works,
        "made_from": held.made_from and asdict(held.made_from),
        "proof": held.proof and asdict(held.proof),
        "changes": [asdict(each) for each in held.changes],
        "fresh_saving_yen": held.fresh_saving_yen,
        "decision_costs": [each._asdict() for each in held.decision_costs],
    }
    texts = {"record": json.dumps(record, separators=(",", ":"))}
    return texts | ({"comparison": held.comparison.as_text()} if held.comparison else {})


def plan_of(works: list[list[Any]], texts: Mapping[str, str]) -> HeldPlan:
    planned = tuple(map(PlannedWork._make, works))
    if "record" not in texts:
        return _of_format_2(planned, texts)
    record = json.loads(texts["record"])
    short_works = record["short_works"]
    return HeldPlan(
        planned,
        None if short_works is None else tuple(map(PlannedWork._make, short_works)),
        tuple(map(PlannedWork._make, record["excused_works"])),
        record["made_from"] and MadeFrom(**_with_tuples(record["made_from"])),
        record["proof"] and Proof(**_with_tuples(record["proof"])),
        tuple(Change(**each) for each in record["changes"]),
        record["fresh_saving_yen"],
        tuple(PricedDecision(**_with_tuples(each)) for each in record["decision_costs"]),
        Comparison.from_text(texts["comparison"]) if "comparison" in texts else None,
    )


def _with_tuples(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: tuple(x) if isinstance(x, list) else x for key, x in values.items()}


def _of_format_2(works: tuple[PlannedWork, ...], notes: Mapping[str, str]) -> HeldPlan:
    """Its bound may have gone stale unnoticed, so only its prices are taken, to prove it anew."""
    if "found" not in notes:
        return HeldPlan(works)
    made_from = MadeFrom(
        int(notes["open_year"]),
        notes["standards"],
        notes.get("inspection", ""),
        notes.get("price", ""),
        tuple(None if each == "inf" else int(each) for each in notes["caps"].split()),
        tuple(notes["decisions"].split()),
        int(notes["spare"]) if "spare" in notes else None,
    )
    bound_yen, _, prices = json.loads(notes["found"])
    proof = Proof("", bound_yen, 0, tuple(prices), None, "", 0.0)
    changes = tuple(Change(*each) for each in json.loads(notes.get("changes", "[]")))
    return HeldPlan(works, None, (), made_from, proof, changes)
