"""Turn users' files into time-stamped values."""
