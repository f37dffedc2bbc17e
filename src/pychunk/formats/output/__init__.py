"""What is written: columns, brackets, JSON lines, tables and pages."""
