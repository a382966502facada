"""Networks in GraphML and GML."""
