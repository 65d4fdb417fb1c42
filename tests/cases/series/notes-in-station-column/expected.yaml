about: >-
  The column STATION is empty but for two remarks in its first rows.
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 25.3}
