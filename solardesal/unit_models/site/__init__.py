"""What every site has: intakes, treatment, pumps, tanks, brine disposal and staff."""
