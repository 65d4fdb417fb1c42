"""What comes in: labelled curves, their checks, and the days that each pair shares."""
