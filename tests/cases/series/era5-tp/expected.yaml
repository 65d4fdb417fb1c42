about: >-
  An accumulated field of ERA5 (GRIB_stepType accum) is stamped at the end of its hour.
point: {series: "Nordheim", day: "2021-07-17", time: "16:00", value: 0.00258}
