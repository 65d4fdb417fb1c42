about: >-
  With no header, column 1 is the date and column 2 the hour.
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 26.5}
