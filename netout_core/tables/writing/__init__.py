"""From a scenario and its results to a workbook or CSV."""
