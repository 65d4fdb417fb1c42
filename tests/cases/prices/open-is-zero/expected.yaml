about: >-
  The open is 0 on all days but the last, so the closes alone must be used.
point: {series: "AAA", day: "2024-03-01", time: "10:15", value: 0.002990}
