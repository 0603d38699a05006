from pavexl.planning.history.revision import revise_plan, undo_revision, with_notified

__all__ = ["revise_plan", "undo_revision", "with_notified"]
