"""Time, zones, trading sessions and places, which every stage needs."""
