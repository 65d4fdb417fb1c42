about: >-
  A noleap calendar has real dates, less 29 February.
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 26.5}
