"""Read bars and ticks, and check them against an exchange's hours."""
