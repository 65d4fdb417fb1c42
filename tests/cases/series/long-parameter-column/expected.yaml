about: >-
  A long file has a station column and a parameter column; only the temperature rows count.
told:
  - where: {parameter: air_temperature}
point: {series: "Altdorf", day: "2024-05-15", time: "14:00", value: 18.5}
