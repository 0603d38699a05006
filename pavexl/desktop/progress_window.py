"""A small window with a progress bar and a Stop button.

Excel takes no input while it waits for Python, so the way to stop must be Python's own. It also
serves workbooks whose VBA is older than this window.
"""

import sys
import threading
from typing import Self

from pavexl.progress import WRITING, Stopped
from pavexl.words import Language, say

TITLE = "pavexl"
# Most clicks are over sooner, and show nothing.
DELAY_S = 1.5
_REFRESH_S = 0.1
_TEXT_ID, _BAR_ID, STOP_ID = 100, 101, 2


class ProgressWindow:
    """A context manager and a ``Progress``. The window itself shows only on Windows."""

    def __init__(self, language: Language, delay_s: float = DELAY_S) -> None:
        self._language, self._delay_s = language, delay_s
        self._stage_key, self._share_done = "common.stage.reading", 0.0
        self._can_stop, self._stop_asked = True, False
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True)

    def __enter__(self) -> Self:
        if sys.platform == "win32":
            self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._closed.set()
        if self._thread.is_alive():
            self._thread.join()

    def __call__(self, stage_key: str, share_done: float) -> None:
        """Raises Stopped if the user has asked. Writing, once begun, is always finished."""
        if self._stop_asked and self._can_stop:
            raise Stopped
        self._can_stop &= stage_key != WRITING
        self._stage_key, self._share_done = stage_key, share_done

    def ask_to_stop(self, *window_message: object) -> None:
        self._stop_asked = True

    def _show(self) -> None:
        if self._closed.wait(self._delay_s):
            return
        import commctrl
        import win32con
        import win32gui

        win32gui.InitCommonControls()
        handlers = dict.fromkeys((win32con.WM_COMMAND, win32con.WM_CLOSE), self.ask_to_stop)
        window = win32gui.CreateDialogIndirect(0, self._template(), 0, handlers)
        text, bar, stop = (win32gui.GetDlgItem(window, n) for n in (_TEXT_ID, _BAR_ID, STOP_ID))
        # It must not take the keyboard: a space typed for another program would press Stop.
        in_place = win32con.SWP_NOMOVE | win32con.SWP_NOSIZE | win32con.SWP_NOACTIVATE
        win32gui.SetWindowPos(
            window, win32con.HWND_TOPMOST, 0, 0, 0, 0, in_place | win32con.SWP_SHOWWINDOW
        )
        while not self._closed.is_set():
            stopping = self._stop_asked and self._can_stop
            words = say(self._language, "excel.stopping" if stopping else self._stage_key)
            if win32gui.GetWindowText(text) != words:
                win32gui.SetWindowText(text, words)
            win32gui.SendMessage(bar, commctrl.PBM_SETPOS, round(100 * self._share_done), 0)
            win32gui.EnableWindow(stop, self._can_stop and not stopping)
            win32gui.PumpWaitingMessages()
            self._closed.wait(_REFRESH_S)
        win32gui.DestroyWindow(window)

    def _template(self) -> list[list[object]]:
        """The window and then its controls, each with its left, top, width and height."""
        import win32con

        frame = win32con.WS_CAPTION | win32con.WS_SYSMENU | win32con.WS_MINIMIZEBOX
        frame |= win32con.DS_CENTER | win32con.DS_SETFONT
        control = win32con.WS_CHILD | win32con.WS_VISIBLE
        font = (9, "Meiryo UI" if self._language == "ja" else "Segoe UI")
        return [
            [TITLE, (0, 0, 200, 62), frame, None, font],
            ["STATIC", "", _TEXT_ID, (8, 8, 184, 11), control],
            ["msctls_progress32", "", _BAR_ID, (8, 22, 184, 10), control],
            ["BUTTON", say(self._language, "excel.stop"), STOP_ID, (142, 40, 50, 15), control],
        ]
