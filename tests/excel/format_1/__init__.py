"""A macro workbook as release 0.1.0 wrote it: the paper's case in Japanese, revised to year 4.

``revised-ja.zip`` is that file less its VBA project, which holds xlwings' modules. ``pavexl.bas``
is that release's own. Neither is ever regenerated.
"""

import shutil
import zipfile
from pathlib import Path
from unittest.mock import patch

from pavexl.workbook import vba

FOLDER = Path(__file__).parent


def write_old_book(path):
    sources = vba.module_sources("") | {"pavexl.bas": (FOLDER / "pavexl.bas").read_text("ascii")}
    with zipfile.ZipFile(shutil.copy(FOLDER / "revised-ja.zip", path), "a") as archive:
        sheets = sum(name.startswith("xl/worksheets/sheet") for name in archive.namelist())
        with patch.object(vba, "module_sources", lambda procedures: sources):
            archive.writestr("xl/vbaProject.bin", vba.vba_project.__wrapped__("", sheets))
    return path
