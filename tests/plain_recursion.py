"""The paper's method for one project as a plain memoised recursion, sharing no code with pavexl."""

from functools import cache
from math import log10
from statistics import NormalDist

DEVIATE = NormalDist().inv_cdf(1 - 0.935)


def psi(ta_cm, age_years, wheel_loads, cbr):
    sn = 0.44 * ta_cm / 2.54
    log_rho = DEVIATE * 0.45 + 9.36 * log10(sn + 1) - 0.20 + 2.32 * log10(1500 * cbr) - 8.07
    beta = 0.40 + 1094 / (sn + 1) ** 5.19
    esal = (98 / 80) ** 4 * wheel_loads * 365 * age_years
    return max(0.0, 4.5 - 3.0 * (esal / 10**log_rho) ** beta)


def optimum(project, years):
    """The least life-cycle cost of a dict of column values, and its repair years from 1."""
    area_m2 = project["length_m"] * project["width_m"]
    vehicle_km = project["traffic_per_lane"] * project["lanes"] * 365 * project["length_m"] / 1000

    def running_yen(ta_cm, age_years):
        p = psi(ta_cm, age_years, project["wheel_loads"], project["cbr"])
        return (168.24 - 27.52 * p) * area_m2 + (7.38 - 3.44 * p + 0.4 * p * p) * vehicle_km

    @cache
    def from_year(year, ta_cm, age_years):
        if year > years:
            return 0.0, ()
        discount, overlaid_cm = 1.05 ** (1 - year), 5 + 0.8 * ta_cm
        kept_yen, kept_years = from_year(year + 1, ta_cm, age_years + 1)
        kept_yen += discount * running_yen(ta_cm, age_years)
        repaired_yen, repaired_years = from_year(year + 1, overlaid_cm, 1)
        repaired_yen += discount * (round(4000 * area_m2) + running_yen(overlaid_cm, 0))
        if repaired_yen < kept_yen:
            return repaired_yen, (year, *repaired_years)
        return kept_yen, kept_years

    return from_year(1, project["ta_cm"], project["age_years"])


def project_at(sections, row):
    return {key: float(values[row]) for key, values in sections.numbers.items()}
