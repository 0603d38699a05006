"""Synthetic panels of inspections, with a known law of wear."""

import numpy as np

from pavexl.planning.forecasting.inspections import Inspection


def iri_panel(sections=400, years=(2010, 2012, 2014, 2016, 2018, 2020), seed=0, noise=0.08):
    """IRI grows by about 6% a year, each section at its own pace. Half the repairs go unrecorded.

    Gives the inspections, and the years in which each section was really repaired.
    """
    random = np.random.default_rng(seed)
    inspections, repairs = [], {}
    for number in range(sections):
        section_id, recorded = f"S{number + 1}", None
        iri, growth = random.uniform(1.3, 5), 0.06 * random.lognormal(0, 0.3)
        repairs[section_id] = []
        for year in range(years[0], years[-1] + 1):
            if year in years:
                seen = round(iri * random.lognormal(0, noise), 2)
                inspections.append(Inspection(section_id, year, {"iri": seen}, None, recorded))
            if iri > 5.5 and random.random() < 0.15:
                iri = random.uniform(1.2, 1.6)
                repairs[section_id].append(year)
                recorded = year if random.random() < 0.5 else recorded
            iri *= 1 + growth
    return inspections, repairs
