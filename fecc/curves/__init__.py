"""Cut time-stamped values into one curve a day."""
