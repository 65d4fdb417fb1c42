about: >-
  The time of day is the column 'Hora UTC', written like 1300 UTC.
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 26.5}
