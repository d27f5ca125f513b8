"""The sources of what needs attention."""

from tuoguan.operations.inbox.attention import inbox_items
from tuoguan.workflows.attention import ATTENTION, AttentionSource
from tuoguan.workflows.attention import sources as attention_sources

ATTENTION.add(*attention_sources.SOURCES, AttentionSource("inbox", inbox_items))
