"""Scenarios: what all series do, in their own units, on a day when one of them reaches a level."""
