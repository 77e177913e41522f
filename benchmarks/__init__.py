"""Speed measurements: `make benchmark`. docs/performance.md has the figures."""
