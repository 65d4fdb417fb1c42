about: >-
  tz_cd says EST in July (a gauge with no summer time), and that must win.
point: {series: "09990010", day: "2021-07-12", time: "15:00", value: 734}
