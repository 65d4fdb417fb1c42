about: >-
  DWD's MESS_DATUM is UTC.
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 26.5}
