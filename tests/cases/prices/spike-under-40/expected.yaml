about: >-
  One close is 25% off, below its own bar's low, and the next bar is back to normal. The close before it stands in.
told:
  - suspect: drop
point: {series: "AAA", day: "2024-02-21", time: "12:05", value: -0.010236}
