"""What gives a fund its last day to close."""

from tuoguan.foundation.funds.stops import STOPS, StopSource
from tuoguan.oversight.lifecycle.states import life_stops

STOPS.add(StopSource("life cycle", life_stops))
