# Do rain and wind peak together in one town? Each location has its own variable.
# Open-Meteo needs no key, and is free for non-commercial use only.
studies:
  rain-and-wind:
    kind: series
    source: open-meteo    # or era5: it needs a key, and does not round light rain to 0
    start: 2015-01-01
    end: 2024-12-31
    locations:
      Bergen rain: {lat: 60.393, lon: 5.324, variable: precipitation}
      Bergen wind: {lat: 60.393, lon: 5.324, variable: wind_speed}
    # Only the wettest and windiest days for the season count as extreme.
    center: seasonal
    extremes: high
    # The units differ, so quote rho_stable, which does not depend on them.
