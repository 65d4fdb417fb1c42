about: >-
  AAA is the rows with an empty SYM_SUFFIX. Those with PRB are another security.
told:
  - where: {SYM_SUFFIX: ''}
point: {series: "AAA", day: "2024-02-21", time: "11:36", value: -0.002392}
