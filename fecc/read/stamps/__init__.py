"""Turn a table's columns of dates and times into instants."""
