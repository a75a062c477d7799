"""Solving one flowsheet whose hourly calculations enter as surrogates."""
