about: >-
  The header says that T is in 0.1 degrees Celsius. In this cold spell the raw numbers look like degrees.
point: {series: "Duinen", day: "2010-01-12", time: "05:00", value: -2.6}
