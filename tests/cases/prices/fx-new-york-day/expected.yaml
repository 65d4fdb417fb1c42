about: >-
  The currency day runs from 17:00 to 17:00 in New York. There are 27 days, Fridays included.
days: 27
point: {series: "AAA", day: "2024-02-23", time: "17:00", value: -0.005076}
