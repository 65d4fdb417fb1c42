about: >-
  Hourly currency bars are stamped at their start. Each week begins at midnight in London, and ends with a stub of one
  price at 17:00 in New York.
point: {series: "AAA", day: "2024-02-21", time: "17:00", value: -0.008460}
