"""Reads that a process remembers for exactly as long as their tables stay as they were."""
