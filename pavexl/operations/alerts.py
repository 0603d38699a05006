"""What a message box says when work that has no terminal ends early."""

import tempfile
import traceback
from pathlib import Path

from pavexl.problems import InputError, group_problems
from pavexl.progress import Stopped
from pavexl.words import Language, say

# A message box shows about 1,000 characters.
MOST_PROBLEMS = 4


def alert_for(error: Exception, language: Language) -> str:
    """The traceback of a bug goes to a file, which the text names."""
    if isinstance(error, Stopped):
        return say(language, "excel.stopped")
    if isinstance(error, InputError):
        groups = group_problems(error.problems)[:MOST_PROBLEMS]
        return "\n\n".join(group.text(language) for group in groups)
    log = Path(tempfile.gettempdir(), "pavexl-error.log")
    log.write_text("".join(traceback.format_exception(error)), encoding="utf-8")
    return say(language, "excel.crashed", path=log, error=repr(error)[:300])
