"""The buttons of a macro workbook."""

from pavexl.workbook.vba import macros_for

__all__ = ["macros_for"]
