"""Checks that the rows of Works name real things, and can all be kept."""

from collections import defaultdict
from itertools import product

from pavexl.model.network import Network
from pavexl.model.scenario import offered_treatments
from pavexl.planning.checks.faults import Faults
from pavexl.planning.history.lineage import former_ids
from pavexl.planning.history.works import banned_years, due_year_of, open_year_of, standing_works
from pavexl.planning.study import Study, Work, job_numbers
from pavexl.solver.jobs import Jobs

# A price this many times above or below the table's is more likely in the wrong unit.
UNLIKELY_PRICE_RATIO = 30
OLDEST_WORK_YEARS = 200


def check_works(study: Study, network: Network | None, faults: Faults) -> None:
    if not study.works:
        return
    checker = _Checker(study, faults)
    checker.check_rows()
    checker.check_prices_are_recorded()
    checker.check_jobs()
    checker.check_site_entries()
    checker.check_for_doubles()
    if network is not None and len(network):
        checker.check_against_sections(network)


class _Checker:
    def __init__(self, study: Study, faults: Faults) -> None:
        self.study, self.faults = study, faults
        self.years, self.open_year = study.settings.fiscal_years, open_year_of(study)
        self.rows = {section_id: row for row, section_id in enumerate(study.sections.ids)}
        self.treatments = {each.key: each for each in study.treatments}
        self.job_of_row, self.job_names = job_numbers(study), study.sections.text("job")
        self.standing = [work for work in standing_works(study) if work.section_id in self.rows]

    def job(self, work: Work) -> int:
        return int(self.job_of_row[self.rows[work.section_id]])

    def job_name(self, work: Work) -> str:
        return self.job_names[self.rows[work.section_id]]

    def check_rows(self) -> None:
        faults, seen = self.faults, set()
        recorded = {(w.section_id, w.year) for w in self.study.works if w.status != "fixed"}
        changes = self.study.section_changes
        changing = {each for c in changes if c.number is None for each in c.old_ids}
        former = former_ids(self.study)
        for work in self.study.works:
            place, due_year = work.origin.place, due_year_of(work)
            is_known = work.section_id in self.rows or work.section_id in changing
            is_known |= work.status == "slipped" and work.section_id in former
            # Past works keep their rows when a section is removed, since their money was spent.
            if not is_known and due_year >= self.open_year:
                faults.error("unknown_section", place("section_id"), work.section_id)
            if work.treatment and work.treatment not in self.treatments:
                faults.error("unknown_treatment", place("treatment"), work.treatment)
            if work.year < self.years.start - OLDEST_WORK_YEARS:
                faults.error("year_far_from_plan", place("year"), work.year)
            if work.is_ban:
                if (work.until_year or work.year) < work.year:
                    until = work.until_year
                    faults.error("period_reversed", place("until_year"), until, year=work.year)
                continue
            if (work.section_id, work.year, work.status) in seen:
                faults.error("repeated_work", place("section_id"), work.section_id)
            seen.add((work.section_id, work.year, work.status))
            if work.status == "carried" and work.year >= self.open_year:
                faults.error("carried_unsettled", place("year"), work.year)
            elif due_year >= self.years.stop:
                faults.warn("work_after_plan", place("year"), work.year)
            elif due_year < self.open_year and (work.section_id, due_year) not in recorded:
                name = "slip_too_late" if work.status == "slipped" else "work_too_late"
                faults.warn(name, place("year"), work.year, year=due_year)

    def check_prices_are_recorded(self) -> None:
        for work in standing_works(self.study):
            if work.price_yen is None and self.years.start <= work.year < self.open_year:
                self.faults.warn("price_not_recorded", work.origin.place("price_yen"))

    def check_site_entries(self) -> None:
        typed: dict[tuple[str, int, int], Work] = {}
        for work, key in product(self.study.works, ("site_status", "site_price_yen")):
            if (value := getattr(work, key)) is None:
                continue
            if work.site is None or work.is_ban:
                self.faults.error("site_entry_without_site", work.origin.place(key))
            elif (
                getattr(first := typed.setdefault((key, work.year, work.site), work), key) != value
            ):
                other = first.origin.place(key)
                self.faults.error("site_entries_differ", work.origin.place(key), other=other)

    def check_for_doubles(self) -> None:
        """A road is not repaired two years running, so such rows are likely to be one work."""
        funded = {(work.section_id, work.year): work for work in self.standing if work.is_funded}
        for (section_id, year), work in funded.items():
            earlier = funded.get((section_id, year - 1))
            if earlier and work.is_let:
                other = earlier.origin.place("year")
                self.faults.warn("worked_twice", work.origin.place("year"), year, other=other)

    def check_jobs(self) -> None:
        bans = defaultdict(list)
        for work in self.study.works:
            if work.is_ban and work.section_id in self.rows:
                bans[self.job(work)].append(work)
        worked = {(self.job(work), work.year) for work in self.standing}
        for work in self.standing:
            if work.year < self.open_year:
                continue
            job, place = self.job(work), work.origin.place
            facts = {"job": self.job_name(work), "year": work.year}
            for ban in bans[job]:
                if work.year in banned_years(ban, self.years):
                    other = ban.origin.place("year")
                    self.faults.error("fixed_but_forbidden", place("year"), other=other, **facts)
            if work.status == "slipped" and (job, work.year - 1) in worked:
                self.faults.error("job_partly_slipped", place("status"), **facts)

    def check_against_sections(self, network: Network) -> None:
        study, jobs = self.study, Jobs(self.job_of_row)
        offered = jobs.least(offered_treatments(network, study.treatments, study.road_classes))
        known_until = jobs.most(network.latest_record_year)
        for work in self.standing:
            row, place = self.rows[work.section_id], work.origin.place
            if work.treatment in self.treatments and work.price_yen is not None:
                usual_yen = self.treatments[work.treatment].price_yen_m2 * network.area_m2[row]
                too_low = work.price_yen * UNLIKELY_PRICE_RATIO < usual_yen
                unlikely = too_low or work.price_yen > usual_yen * UNLIKELY_PRICE_RATIO
                if unlikely and work.status != "allocated" and not work.confirmed:
                    usual = round(usual_yen)
                    self.faults.warn(
                        "unlikely_price", place("price_yen"), work.price_yen, usual_yen=usual
                    )
            elif not work.treatment and work.year < self.years.stop:
                if work.year < max(self.open_year, known_until[self.job(work)]):
                    self.faults.error("treatment_needed", place("treatment"))
                elif not offered[:, self.job(work)].any():
                    self.faults.error("no_treatment_suits", place("treatment"))
