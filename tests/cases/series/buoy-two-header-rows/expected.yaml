about: >-
  YY MM DD hh mm are the stamp's parts, with a row of units below (NDBC).
point: {series: "Pinecrest", day: "2021-07-12", time: "15:00", value: 24.7}
