about: >-
  A market that never closes has no open at which the volume could peak.
warnings: []
point: {series: "AAA", day: "2024-02-21", time: "24:00", value: -0.021531}
