about: >-
  Moscow wall times were saved with +00:00.
told:
  - ignore_offsets: true
point: {series: "AAA", day: "2023-03-21", time: "10:30", value: 0.000102}
