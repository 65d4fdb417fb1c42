about: >-
  A chart's export holds the bars (Open, High, Low, Last), and then an indicator's Open, High, Low and Close. The
  close that belongs with the open in column 3 is Last.
point: {series: "AAA", day: "2024-03-05", time: "10:30", value: -0.000350}
