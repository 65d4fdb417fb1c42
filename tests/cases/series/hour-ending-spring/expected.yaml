about: >-
  Hour ending 02:00 on 14 March is valid clock time, and `stamp: end` is set.
point: {series: "Upland", day: "2021-03-18", time: "15:00", value: 7570}
