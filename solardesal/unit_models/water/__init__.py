"""Water makers, and the units that feed or drive them."""
