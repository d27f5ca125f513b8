"""Which stored rows wait for a second person."""

from tuoguan.foundation.intake.gate import CONTROLS
from tuoguan.workflows import controls

CONTROLS.add(*controls.CONTROLS)
