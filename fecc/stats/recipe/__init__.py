"""The recipe's steps, on bare arrays."""
