"""Today's stock, open orders, current rules and values."""
