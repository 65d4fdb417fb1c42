about: >-
  The row in the skipped hour is empty, and the label says CET/CEST; ignore that row.
point: {series: "Nordheim", day: "2021-03-30", time: "15:00", value: 7290}
