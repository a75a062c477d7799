"""What turns a list of parts into one flowsheet, with its hourly dispatch and its money."""
