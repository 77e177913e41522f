"""Targets from a recorded history, and their backtest."""
