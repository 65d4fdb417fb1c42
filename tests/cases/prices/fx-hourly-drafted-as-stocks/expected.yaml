about: >-
  Hourly currency bars have bare stamps in UTC, and the study has no keys. The Fridays must be kept.
told:
  - exchange: 24/5
warnings: []
days: 125
point: {series: "AAA", day: "2024-02-21", time: "12:00", value: -0.001741}
