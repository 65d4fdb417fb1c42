"""Ask each service for days, and save its replies as pieces of the cache."""
