about: >-
  A CF timeSeries file names its stations and gives their coordinates.
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 26.5}
