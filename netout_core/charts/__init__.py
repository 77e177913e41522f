"""The charts of orders and stock that the page and the library share, and the style of all charts.

They are pure functions from results to the plain dicts that plotly.js draws.
"""
