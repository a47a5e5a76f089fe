"""The report: one content model, written as a web page and as a Word document."""
