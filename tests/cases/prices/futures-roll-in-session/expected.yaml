about: >-
  instrument_id changes at 00:00 UTC, inside the session, with a step of 1.2% that is no return.
told:
  - suspect: drop
dropped: {"2024-02-21": roll}
