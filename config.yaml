# The demo. Edit it, or start from a paper's study with `fecc init paper-temperature`.
# Relative paths start at the working folder. `fecc schema` prints every key.
studies:
  # Real counts of the flights waiting past their departure time, hour by hour through 2013, beside the weather.
  flights:
    kind: series
    files: data/demo/flights.csv
    timezone: America/New_York
    locations:
      Newark: {units: flights}
      JFK: {units: flights}
      LaGuardia: {units: flights}
      Poor visibility: {units: miles}
      Temperature: {units: °F}
    center: seasonal    # a day is extreme if it is unusual for its time of year
    scenarios:          # what do the others do when one is hit?
      a bad day at Newark: {given: Newark, level: 35, weights: {Newark: 1, JFK: 1, LaGuardia: 1}}
    figures: main       # the default, all, also draws a sheet for each pair

  # Real hourly temperatures at three New York airports in summer 2013.
  airports:
    kind: temperature
    files: data/demo/airports.csv
    # To download ERA5 instead, replace `files` with `source: open-meteo` (no key) or `source: era5`.
    # A new location is then one more line below, such as `Boston:`.
    start: 2013-06-01
    end: 2013-09-22
    locations:
      Newark: {lat: 40.6925, lon: -74.1687}
      JFK: {lat: 40.6398, lon: -73.7789}
      LaGuardia: {lat: 40.7772, lon: -73.8726}
    figures: main
    # center: seasonal    # remove the season, and not just the mean curve
    # extremes: high      # hot days alone
    # months: [7, 8]

  # SYNTHETIC minute bars under made-up tickers.
  synthetic-funds:
    kind: prices
    files: data/demo/synthetic-bars.csv.gz    # for a file a ticker: data/prices/{name}.csv
    tickers: [SYN-BANK, SYN-TECH, SYN-OIL, SYN-POWER, SYN-GOLD, SYN-SOLO]
    days: pairwise    # each pair uses the days that both have; the default, shared, those that all series have
    figures: main
    # since: previous-close    # takes in the night, in which much of a crash comes; the default is the open
    # exchange: XNYS
    # step: 5min
    # timezone: Europe/Paris    # the zone of stamps that name none
