"""Data in memory, as the parts that files give too."""
