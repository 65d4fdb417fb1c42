about: >-
  tp is a total since 00 UTC, as in ERA5-Land, so its hourly increments are the values.
point: {series: "Nordheim", day: "2021-07-12", time: "22:00", value: 0}
