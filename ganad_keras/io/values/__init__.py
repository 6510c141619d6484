"""From cells to numbers, units and labels."""
