about: >-
  The bar stamped 09:00 holds 09:30-10:00, so its open is the session's first price.
point: {series: "AAA", day: "2024-02-21", time: "16:00", value: 0.003000}
