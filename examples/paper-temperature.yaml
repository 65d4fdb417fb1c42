# The paper's heat-wave study: hourly ERA5 temperatures at three places, 112 days.
# It needs a key for the Copernicus Climate Data Store, in ~/.cdsapirc or CDSAPI_KEY.
studies:
  paper-temperature:
    kind: temperature
    source: era5    # or open-meteo: no key, rounded to 0.1 °C, non-commercial use only
    start: 2021-05-12
    end: 2021-08-31
    locations:
      Fort Collins: {lat: 40.585, lon: -105.084}
      Colorado Springs: {lat: 38.834, lon: -104.821}
      Austin: {lat: 30.267, lon: -97.743}
    # As in the paper, any large departure from the mean curve is extreme, and a cold day in May is one.
    # To ask about heat:
    # center: seasonal
    # extremes: high
