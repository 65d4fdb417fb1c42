"""Turn bytes into labelled columns, whatever the format."""
