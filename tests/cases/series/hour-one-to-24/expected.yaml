about: >-
  Each date has the hours 1 to 24 and no hour 0, so hour 16 is the one that begins at 15:00.
told:
  - stamp: end
warnings: []
point: {series: "Upland", day: "2021-07-12", time: "15:00", value: 6193}
