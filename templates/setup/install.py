"""Give pavexl a Python of its own in the user's folder, and make a first workbook.

It needs no administrator. It installs pavexl from the folder that it came in or, with no network,
from the folder ``wheels`` in there. It uses only the standard library.
"""

import subprocess
import sys
import venv
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(SOURCE))

from pavexl.desktop.user import documents_folder, environment_folder, system_language  # noqa: E402
from pavexl.version import __version__  # noqa: E402
from pavexl.words import Language, say  # noqa: E402

ENVIRONMENT = environment_folder()
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def main(language: Language) -> int:
    def tell(name: str, **fields: object) -> None:
        print(say(language, f"setup.{name}", **fields), flush=True)

    wheels = SOURCE / "wheels"
    offline = wheels.is_dir()
    tell("installing", source=wheels if offline else SOURCE, target=ENVIRONMENT)
    # An environment that works is kept, so that a failed update leaves the buttons working.
    if not PYTHON.is_file() or not run("-m", "pip", "--version"):
        venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=sys.platform != "win32")
    # "pavexl" on a public index is not this project, so the name is never looked up there.
    wanted = ["--no-index", "--find-links", wheels, f"pavexl=={__version__}"]
    options = ["--force-reinstall", "--disable-pip-version-check", "--no-warn-script-location"]
    if not run("-m", "pip", "install", *options, *(wanted if offline else [SOURCE])):
        tell("wheels_failed" if offline else "download_failed")
        return 1
    if sys.platform == "darwin":
        subprocess.run([PYTHON.with_name("xlwings"), "runpython", "install"], check=False)

    book = documents_folder() / say(language, "setup.book")
    made = book.exists() or run("-m", "pavexl", "new", book, "--example", "--lang", language)
    if not (made and run("-m", "pavexl", "doctor", book, "--lang", language)):
        tell("unfinished")
        return 1
    tell("done", book=book)
    return 0


def run(*arguments: str | Path) -> bool:
    # From the environment's folder, so that the installed pavexl runs and not the source.
    return subprocess.run([PYTHON, *arguments], cwd=ENVIRONMENT, check=False).returncode == 0


if __name__ == "__main__":
    sys.exit(main(system_language()))
