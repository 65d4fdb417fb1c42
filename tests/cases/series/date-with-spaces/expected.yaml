about: >-
  The day, the month and the year are separated by spaces.
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 1131}
