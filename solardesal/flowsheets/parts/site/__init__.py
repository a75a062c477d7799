"""The parts that every plant has, and the papers' own cost bases."""
