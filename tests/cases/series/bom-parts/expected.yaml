about: >-
  Five columns are the stamp's parts, in local standard time.
point: {series: "NTH1", day: "2021-01-12", time: "15:00", value: 26.8}
