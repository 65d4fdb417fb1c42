about: >-
  99.0 at Pinecrest and 9999 at Riverbend are codes for missing values. The gap is bridged.
told:
  - missing: [99]
point: {series: "Pinecrest", day: "2021-07-09", time: "12:00", value: 7.3, within: 0.1}
