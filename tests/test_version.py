from packaging.version import Version

from pavexl import __version__
from pavexl.workbook.book import FORMAT_VERSION

# The release that first wrote each format. Add to it, and change no entry.
FIRST_RELEASE = {1: "0.1.0", 2: "0.1.0", 3: "0.3.0"}


def test_a_new_format_needs_a_new_version():
    """Or a user told to fetch the release that made a workbook would find that they have it."""
    assert max(FIRST_RELEASE) == FORMAT_VERSION
    before, first = (Version(FIRST_RELEASE[each]) for each in (FORMAT_VERSION - 1, FORMAT_VERSION))
    assert before < first <= Version(__version__)
