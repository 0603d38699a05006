from pavexl.planning.checks.faults import Faults as Report

__all__ = ["Report"]
