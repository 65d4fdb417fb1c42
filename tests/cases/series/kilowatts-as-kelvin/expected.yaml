about: >-
  The study asks for a temperature, but the one column is a demand in kW, at a size that could be kelvin.
told:
  - kind: series
point: {series: "Nordheim", day: "2021-07-12", time: "15:00", value: 307.5}
