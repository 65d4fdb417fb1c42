about: >-
  'Hour Ending' 16:00 is the hour from 15:00.
point: {series: "Upland", day: "2021-07-12", time: "15:00", value: 7400}
