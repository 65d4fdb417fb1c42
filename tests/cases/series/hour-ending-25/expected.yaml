about: >-
  7 November has the hours ending 1 to 25, so 15:00 is in the hour ending 17.
point: {series: "Upland", day: "2021-11-07", time: "15:00", value: 7580}
