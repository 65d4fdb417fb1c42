"""From the keys of a study to its series, and from those to their daily curves."""
