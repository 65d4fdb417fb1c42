about: >-
  End stamps with an auction row at 09:30; the edges of lunch show it.
point: {series: "AAA", day: "2024-03-27", time: "15:00", value: -0.006048}
