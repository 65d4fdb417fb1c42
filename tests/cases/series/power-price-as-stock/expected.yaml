about: >-
  Power prices by area, round the clock and at times negative: `fecc inspect spot.csv.gz` must draft `kind: series`
  with the two areas.
point: {series: "West", day: "2023-05-14", time: "14:00", value: -12.5}
