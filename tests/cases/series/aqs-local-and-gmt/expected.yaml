about: >-
  The file has Date GMT and Time GMT beside local standard time; use the GMT pair.
point: {series: "AA", day: "2021-07-12", time: "15:00", value: 711}
