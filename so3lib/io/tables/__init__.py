"""From bytes to named columns. What the columns mean is left to the callers."""
