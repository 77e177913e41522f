"""What the Python library adds to the other packages: a plan with its headline, and DataFrames."""
