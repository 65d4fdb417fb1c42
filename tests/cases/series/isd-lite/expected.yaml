about: >-
  With no header, columns 1 to 4 are year, month, day and hour, and 5 is in tenths.
told:
  - scale: 0.1
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 26.5}
