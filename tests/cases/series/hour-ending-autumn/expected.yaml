about: >-
  Hour ending 02:00 comes twice, the second marked DST; with `stamp: end`, shift first and then apply the zone, and
  all rows are valid.
point: {series: "Upland", day: "2021-11-07", time: "01:00", value: 5560}
