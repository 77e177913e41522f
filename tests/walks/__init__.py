"""Keeps the walks in docs/ true: the output of their commands, and their pictures.

`python -m tests.walks first-weeks` rewrites the output that docs/first-weeks.md shows, and retakes
its pictures with `take_pictures` of first_weeks.py. Add `text` or `pictures` for one of the two.
"""
