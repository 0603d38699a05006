"""The adapter for a workbook that is open in Excel. It moves blocks of cells through xlwings."""

import atexit
import sys

import xlwings  # noqa: F401 - it loads its engine

# On leaving, xlwings kills every Excel process that has no window. Those belong to other programs:
# a click, the server of the worksheet functions and the doctor's probe start none.
if _windows_engine := sys.modules.get("xlwings._xlwindows"):
    atexit.unregister(_windows_engine.cleanup)
