about: >-
  Bare stamps in UTC, with no gap or repeat, are from places whose clocks skip the hour after midnight.
told:
  - timezone: UTC
warnings: []
point: {series: "Nordheim", day: "2023-05-05", time: "15:00", value: 22.8}
