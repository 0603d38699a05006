"""The user's language and folders. The set-up script uses these before anything is installed."""

import ctypes
import locale
import os
import sys
from itertools import count
from pathlib import Path

from pavexl.words import Language

_CSIDL_PERSONAL, _MAX_PATH = 5, 260


def system_language() -> Language:
    name = os.environ.get("PAVEXL_LANG") or locale.getlocale()[0] or ""
    return "ja" if name.lower().startswith("ja") else "en"


def environment_folder() -> Path:
    """The buttons' Python. Not under AppData, which the Store's Python hides from Excel."""
    return Path.home() / ".pavexl" / "venv"


def documents_folder() -> Path:
    """Documents, which offices often redirect to a file server or OneDrive; or else the home."""
    folder = Path.home() / "Documents"
    if sys.platform == "win32":
        found = ctypes.create_unicode_buffer(_MAX_PATH)
        if ctypes.windll.shell32.SHGetFolderPathW(None, _CSIDL_PERSONAL, None, 0, found) == 0:
            folder = Path(found.value)
    return folder if folder.is_dir() else Path.home()


def unused_path(folder: Path, stem: str, suffix: str) -> Path:
    """Numbered, as Windows numbers a copy, if the plain name is taken."""
    paths = (folder / f"{stem}{f' ({n})' if n > 1 else ''}{suffix}" for n in count(1))
    return next(path for path in paths if not path.exists())
