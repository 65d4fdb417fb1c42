about: >-
  The end stamps are written as YYYYMMDDHHMMSSmmm.
point: {series: "AAA", day: "2024-03-12", time: "15:00", value: 0.003884}
