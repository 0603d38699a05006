"""The only package that knows which years are settled and what has become of a work.

Planning starts from the names below. ``revision`` adds to history, and so builds on planning.
"""

from pavexl.planning.history.balance import Balance, balance_of, balances_of
from pavexl.planning.history.commitments import (
    commitments_of,
    earlier_works_of,
    limits_of,
    sections_for_planning,
)
from pavexl.planning.history.lineage import former_ids
from pavexl.planning.history.works import banned_years, open_year_of, retired_works, standing_works

__all__ = [
    "Balance",
    "balance_of",
    "balances_of",
    "banned_years",
    "commitments_of",
    "earlier_works_of",
    "former_ids",
    "limits_of",
    "open_year_of",
    "retired_works",
    "sections_for_planning",
    "standing_works",
]
