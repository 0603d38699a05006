"""Moved to ``pavexl.model.columns``."""

from pavexl.model.columns import column_header

__all__ = ["column_header"]
