"""Turn data in memory into the same parts that files give."""
