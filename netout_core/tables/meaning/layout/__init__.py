"""Finds what a grid holds: its role, its header, the field of each column, and its rows of data."""
