about: >-
  After eight header lines come year, month, day, hour (1 to 24), minute, flags and dry bulb.
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 26.5}
