about: >-
  The header says the dates are in UTC.
point: {series: "Pinecrest", day: "2021-07-12", time: "15:00", value: 24.5}
