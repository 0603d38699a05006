"""Searches put together from some of the stages."""

from pavexl.solver.levelling import Search


def rough(case, limits, warm_prices=None, incumbent=None):
    """As ``compare`` plans another budget."""
    search = Search(case, limits)
    if incumbent is not None:
        search.offer(incumbent)
    search.find_prices(warm_prices, roughly=True)
    search.roll(1)
    search.roll_without_prices()
    return search.solution()
