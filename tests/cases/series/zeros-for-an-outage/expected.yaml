about: >-
  At noon on a clear day, the solar power of both regions is exactly 0 for two half hours.
point: {series: "Nordheim", day: "2021-07-12", time: "12:00", value: 1266.2, within: 0.1}
