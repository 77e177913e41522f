"""Figures, as pure functions from results to the plain dicts that plotly.js draws."""
