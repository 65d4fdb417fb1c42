about: >-
  A row is a day, with 24 pairs of a value and a flag, from 00:00.
point: {series: "Altdorf", day: "2022-01-15", time: "14:00", value: 55.3}
