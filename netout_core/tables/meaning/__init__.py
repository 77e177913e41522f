"""From grids of cells to a scenario."""
