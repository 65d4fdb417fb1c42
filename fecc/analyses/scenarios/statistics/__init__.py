"""A linear form of Heffernan and Tawn's (2004) conditional model, on curves that are not centred."""
