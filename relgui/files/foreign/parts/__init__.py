"""Parts lists, from CSV files and workbooks."""
