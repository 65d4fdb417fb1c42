"""Read what is particular to tables from weather stations and gauges."""
