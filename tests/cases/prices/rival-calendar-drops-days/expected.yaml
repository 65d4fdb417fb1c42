about: >-
  New York's hourly bars from 10:00 to 15:00 are stamped at their start in UTC. In summer alone, they also fit the
  hours of Buenos Aires.
point: {series: "AAA", day: "2024-02-21", time: "16:00", value: -0.004346}
