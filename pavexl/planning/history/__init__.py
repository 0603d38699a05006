"""The only package that knows which years are settled and what has become of a work.

Planning starts from the names below. ``revision`` adds to history, and so builds on planning.
"""

from pavexl.planning.history.commitments import commitments_of, earlier_works_of, limits_of
from pavexl.planning.history.works import banned_years, open_year_of, retired_works, standing_works

__all__ = [
    "banned_years",
    "commitments_of",
    "earlier_works_of",
    "limits_of",
    "open_year_of",
    "retired_works",
    "standing_works",
]
