"""Importing any benchmark sets up Django in a temporary home."""

import tests.support.environment  # noqa: F401 - before Django's settings
from tuoguan.cli.main import set_up_django

set_up_django()
