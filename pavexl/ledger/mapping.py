"""What the user says about a ledger that its headers do not."""

from dataclasses import dataclass, field, replace
from typing import Literal, Self

from pavexl.cells.spelling import fold
from pavexl.problems import Origin

# The key that keeps a column as the user's own, whatever its header seems to mean.
OWN = "own"
# The columns of a programme, which are none of Projects.
PROGRAMME_KEYS = ("year", "treatment")
# What a file holds. "any" leaves it to the file to show.
FileKind = Literal["any", "inspections", "programme"]
# The rows that are sums, numbered from 1; or all those that seem to be. None: nothing was said.
SumRows = tuple[int, ...] | Literal["all"] | None


@dataclass(frozen=True)
class Rule:
    """One row of the mapping sheet, or one flag. It may say any of three things about a key."""

    key: str
    # Where it is read from. "A+B" joins texts, adds numbers and takes the later year.
    header: str = ""
    unit: str = ""
    # What fills its blanks.
    constant: str = ""
    # A value that is to be read as another. A blank ``new`` means "no value".
    old: str = ""
    new: str = ""
    origin: Origin = field(default=Origin(), compare=False, repr=False)
    # A rule kept from another year may name a column that this year's file lacks.
    optional: bool = field(default=False, compare=False)
    # The word by which a flag named the key.
    typed_key: str = field(default="", compare=False)


@dataclass(frozen=True)
class ColumnMapping:
    # Where two rules say the same kind of thing about one key, the later holds.
    rules: tuple[Rule, ...] = ()
    sheet: str = ""
    encoding: str = ""
    set_aside: bool = False
    # The coordinate system of lines whose file states none.
    crs: str = ""
    # Whether a programme's works are fixed, and not only the plan to start from.
    fixed: bool = False
    sums: SumRows = None
    # The least length of a section made from survey units. 0 keeps the units, and None leaves it
    # to the table.
    roll_up_m: float | None = None

    def under(self, options: "ColumnMapping") -> Self:
        """This kept mapping, overruled by what is asked for now."""
        return replace(
            self,
            rules=(*(replace(rule, optional=True) for rule in self.rules), *options.rules),
            sheet=options.sheet or self.sheet,
            encoding=options.encoding or self.encoding,
            crs=options.crs or self.crs,
            fixed=options.fixed or self.fixed,
            set_aside=options.set_aside or self.set_aside,
            sums=self.sums if options.sums is None else options.sums,
            roll_up_m=self.roll_up_m if options.roll_up_m is None else options.roll_up_m,
        )

    def constants(self) -> dict[str, Rule]:
        return {rule.key: rule for rule in self.rules if rule.constant}

    def translations(self, key: str) -> dict[str, str]:
        return {rule.old: rule.new for rule in self.rules if rule.key == key and rule.old}

    def to_keep(self, columns: tuple[Rule, ...]) -> tuple[Rule, ...]:
        """These rules and the columns just read, each said once, for next year's import."""
        sources = {
            fold(rule.header): Rule(rule.key, rule.header, rule.unit)
            for rule in (*self.rules, *columns)
            if rule.header
        }
        # Next year's inspection must not be dated by this year's constant.
        constants = [
            Rule(key, constant=rule.constant)
            for key, rule in self.constants().items()
            if key != "inspection_year"
        ]
        translations = {
            (rule.key, rule.old): Rule(rule.key, old=rule.old, new=rule.new)
            for rule in self.rules
            if rule.old
        }
        return (*sources.values(), *constants, *translations.values())
