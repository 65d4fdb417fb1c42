"""What lets a reader judge an estimate."""
