"""Fill every list at once."""

from tuoguan import wiring
from tuoguan.runtime.discovery import import_all


def load_wiring() -> None:
    """For a process that serves: a misspelt name stops its start, and no request waits for an import."""
    from tuoguan.foundation.exporting.registry import exports  # it imports models, so not before now

    import_all(wiring)
    exports()
