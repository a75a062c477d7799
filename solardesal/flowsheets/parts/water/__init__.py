"""The parts that make water."""
