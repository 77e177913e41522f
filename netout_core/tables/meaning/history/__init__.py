"""From demand tables to a series for each product and node."""
