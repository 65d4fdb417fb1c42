"""Does the sign of a link change with the season, as that of electricity load with temperature does?"""
