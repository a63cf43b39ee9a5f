"""The chapters of the report. Each function adds its blocks to a document."""
