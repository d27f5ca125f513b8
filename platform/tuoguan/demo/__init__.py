"""Invented banks, whose outside world is the simulator's, put through the real import and close."""
