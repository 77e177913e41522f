"""Whom to buy from: the order fractions that cost least."""
