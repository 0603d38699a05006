"""LibreOffice with a workbook open in it, as a test sees it."""

import os
import select
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from PIL import ImageColor, ImageGrab

from pavexl.xlsx.colours import NAVY
from tests.excel.hosts import wire
from tests.excel.hosts.dispatch import ComError, Connection, Remote, book_of

# Generous, since a busy machine is not a failure.
TIMEOUT_S = 480
# Debian builds uno for its own Python only.
UNO_PYTHON = "/usr/bin/python3"


def what_is_missing():
    missing = [name for name in ("soffice", "Xvfb", "xdotool") if not shutil.which(name)]
    probe = [UNO_PYTHON, "-c", "import uno"]
    if not Path(UNO_PYTHON).exists() or subprocess.run(probe, timeout=TIMEOUT_S).returncode:
        missing.append("python3-uno")
    return missing


class OfficeHost:
    def __init__(self, read_line, requests):
        self._read_line, self._requests = read_line, requests

    def call(self, name, *arguments):
        wire.send(self._requests, call=name, arguments=arguments)
        answer = wire.parse(self._read_line())
        if "error" in answer:
            raise ComError(answer["error"])
        return self.decoded(answer["value"])

    def decoded(self, value):
        if isinstance(value, list):
            return [self.decoded(each) for each in value]
        return Remote(value["$handle"], value["is_range"]) if isinstance(value, dict) else value

    def get(self, handle, name, arguments):
        return self.call("get", handle, name, arguments)

    def put(self, handle, name, value):
        self.call("put", handle, name, value)

    def items(self, handle):
        return self.call("items", handle)


class Office(OfficeHost):
    def __init__(self, folder):
        script = Path(__file__).with_name("office_server.py")
        self._log = folder / "log.txt"
        with self._log.open("w") as log:
            self._server = subprocess.Popen(
                [UNO_PYTHON, "-B", script, folder, sys.executable],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                start_new_session=True,
            )
        super().__init__(self._read_in_time, self._server.stdin)

    def open(self, path):
        return book_of(Connection(self).wrap(self.call("open", str(path))))

    def picture(self, sheet):
        """The screen, once it shows this sheet and has stopped changing."""
        sheet.impl.activate()
        pictures = []
        while len(pictures) < 3 or any(each != pictures[-1] for each in pictures[-3:]):
            assert len(pictures) < TIMEOUT_S
            time.sleep(1)
            # A call is served only when LibreOffice has done what it had to paint.
            pictures.append(ImageGrab.grab(xdisplay=self.call("display")))
        return pictures[-1]

    def stop(self):
        # Asked politely, LibreOffice can hang on its way out.
        if self._server.returncode is None:
            os.killpg(self._server.pid, signal.SIGKILL)
            self._server.wait(TIMEOUT_S)

    def _read_in_time(self):
        answered = select.select([self._server.stdout], [], [], TIMEOUT_S)[0]
        if line := answered and self._server.stdout.readline():
            return line
        self.stop()
        raise TimeoutError(f"LibreOffice gave no answer in {TIMEOUT_S} s\n{self._log.read_text()}")


def bars_above_the_table(picture, colour):
    """How many bars of this colour a chart shows. They must be tall, and clear of the header."""
    pixels = np.asarray(picture.convert("RGB"))
    is_bar, is_header = ((pixels == ImageColor.getrgb(c)).all(axis=2) for c in (colour, NAVY))
    (coloured_rows,) = np.nonzero(is_bar.sum(axis=1) > 8)
    # Below the bars, the legend and the tabs may have their colour too.
    bar_rows = coloured_rows[coloured_rows == coloured_rows[0] + np.arange(len(coloured_rows))]
    (header_rows,) = np.nonzero(is_header.mean(axis=1) > 0.5)
    assert len(bar_rows) > 100
    assert bar_rows[-1] < header_rows[0]
    across = is_bar[bar_rows[-5]]
    return (across[1:] > across[:-1]).sum()
