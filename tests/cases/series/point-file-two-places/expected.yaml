about: >-
  A point file (scalar latitude and longitude) may serve two locations; each must get its whole series.
point: {series: "Altdorf", day: "2024-01-25", time: "14:00", value: 5.8}
