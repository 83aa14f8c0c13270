"""A report's content, and how it is written as HTML, XLSX or CSV."""
