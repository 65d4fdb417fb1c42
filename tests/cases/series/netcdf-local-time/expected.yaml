about: >-
  The file's times are local standard time with no zone (flux-tower NetCDF), and `timezone: UTC+1` says so.
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 26.5}
