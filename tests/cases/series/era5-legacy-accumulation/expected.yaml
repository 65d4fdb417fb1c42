about: >-
  ERA5's old layout has no GRIB_stepType, but tp and ssrd still cover the hour before the stamp; both layouts must
  give the same curves.
point: {series: "Altdorf", day: "2021-07-10", time: "14:00", value: 0.012}
