"""The result, its tables and its files."""
