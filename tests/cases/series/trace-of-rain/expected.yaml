about: >-
  T marks rain too slight to measure. One T lies between hours of 12 and 8 mm, so bridging it would invent rain.
told:
  - text_values: {T: 0}
warnings: []
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 0, within: 0.1}
