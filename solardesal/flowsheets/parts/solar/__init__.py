"""The parts that supply heat."""
