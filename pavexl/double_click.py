"""What Setup.cmd and the shortcut for renewing a workbook run, on Windows and with no terminal."""

import sys
from pathlib import Path

from pavexl.desktop import dialogs
from pavexl.desktop.progress_window import ProgressWindow
from pavexl.desktop.user import documents_folder, environment_folder, system_language
from pavexl.operations import doctor, installing
from pavexl.operations.alerts import alert_for
from pavexl.words import Language, say


def main(task: str, *dropped: str) -> int:
    language = system_language()
    try:
        return _set_up(language) if task == "set-up" else _renew(dropped, language)
    except Exception as error:
        dialogs.tell(alert_for(error, language), failed=True)
        return 1


def _set_up(language: Language) -> int:
    environment, folder = environment_folder(), documents_folder() / say(language, "setup.folder")
    with ProgressWindow(language, delay_s=0) as progress:
        installing.install_python(Path(sys.executable).parent, environment, progress)
        blank, town = installing.write_first_books(folder, language, progress)
        dialogs.make_shortcut(
            folder / f"{say(language, 'setup.renew')}.lnk",
            environment / "Scripts" / "pythonw.exe",
            "-m pavexl.double_click renew",
        )
        progress("setup.stage.checking", 0.0)
        faults = [each.text for each in doctor.diagnose(town, language) if not each.ok]
    if faults:
        dialogs.tell("\n\n".join([say(language, "setup.faults"), *faults]), failed=True)
        return 1
    dialogs.tell(say(language, "setup.ready", folder=folder, blank=blank.name, town=town.name))
    dialogs.open_folder(folder)
    return 0


def _renew(dropped: tuple[str, ...], language: Language) -> int:
    for path in dropped or dialogs.choose_workbook(say(language, "setup.renew")):
        with ProgressWindow(language) as progress:
            renewed = installing.renew_book(Path(path), progress)
        dialogs.tell(say(language, "setup.renewed", path=renewed))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
