about: >-
  The header says T is in 0.1 degrees Celsius.
point: {series: "Duinen", day: "2021-07-12", time: "15:00", value: 25.5}
