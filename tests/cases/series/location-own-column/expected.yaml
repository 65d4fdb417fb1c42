about: >-
  A location may have its own `columns`, which is how a coded column gets a readable name.
point: {series: "Upper", day: "2024-05-15", time: "14:00", value: 63.4}
