about: >-
  Comments that begin with # stand above the header, and the last of them has commas.
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 120.97}
