about: >-
  XLAT and XLONG are the coordinates (WRF).
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 26.5}
