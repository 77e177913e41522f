"""From edge and node tables to the fields of edges and nodes."""
