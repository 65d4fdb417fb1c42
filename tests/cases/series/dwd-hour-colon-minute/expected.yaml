about: >-
  Stamps are written like 2021071213:00 (DWD's solar files).
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 26.5}
