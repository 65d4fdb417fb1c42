about: >-
  The labels are Chinese, in the GBK encoding.
point: {series: "AAA", day: "2024-03-12", time: "15:00", value: 0.002972}
