about: >-
  For 15 days one series has the wrong sign, and those would be all its extreme days.
warnings: [suspect-values]
