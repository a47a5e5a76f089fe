"""Tables: CSV files, the workbook, the summary and their dictionary."""
