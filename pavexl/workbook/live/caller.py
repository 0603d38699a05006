"""The workbook whose button was clicked, and the VBA that is waiting for the answer."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import xlwings as xw

from pavexl.desktop.progress_window import ProgressWindow
from pavexl.desktop.user import documents_folder
from pavexl.progress import Progress
from pavexl.words import Language, say

STATUS_INTERVAL_S = 0.25


class Caller:
    def __init__(self) -> None:
        self.book = xw.Book.caller()
        self.app = self.book.app
        self.language: Language = "en" if self._run("PavexlText", "language") == "en" else "ja"
        self._stage, self._shown_at_s = "", 0.0

    @contextmanager
    def showing_progress(self) -> Iterator[Progress]:
        """In the status bar and, if the click is long, in a window where it can be stopped."""
        with ProgressWindow(self.language) as window:

            def progress(stage_key: str, share_done: float) -> None:
                window(stage_key, share_done)
                self._show_status(stage_key, share_done)

            yield progress

    def _show_status(self, stage_key: str, share_done: float) -> None:
        now_s = time.monotonic()
        if stage_key != self._stage or now_s - self._shown_at_s >= STATUS_INTERVAL_S:
            self._stage, self._shown_at_s = stage_key, now_s
            stage = say(self.language, stage_key)
            self.app.status_bar = say(self.language, "excel.status", stage=stage, share=share_done)

    def chosen_file(self) -> Path:
        return Path(self._run("PavexlChosenFile"))

    def saved_file(self) -> Path | None:
        """None if the workbook has only a URL."""
        # For a SharePoint library that is not synced, xlwings fails with UnboundLocalError.
        with suppress(xw.XlwingsError, UnboundLocalError, OSError):
            path = Path(self.book.fullname)
            if path.is_absolute() and path.is_file():
                return path
        return None

    def folder(self) -> Path:
        path = self.saved_file()
        return path.parent if path else documents_folder()

    def finish(self, alert: str) -> None:
        """Tell the VBA that Python ran to its end. An alert is shown in a message box."""
        self.app.status_bar = False
        self._run("PavexlFinished", alert)

    def _run(self, macro: str, *arguments: str) -> str:
        return str(self.book.macro(macro)(*arguments))
