"""Collectors, and what stores, tops up and shares out their heat."""
