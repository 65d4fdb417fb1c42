# The paper's finance study: minute bars of nine US sector funds, 147 days.
# It needs an Alpaca account, with its keys in APCA_API_KEY_ID and APCA_API_SECRET_KEY.
studies:
  paper-sectors:
    kind: prices
    source: alpaca
    start: 2020-01-02
    end: 2020-07-31
    tickers: [XLY, XLP, XLE, XLF, XLV, XLI, XLB, XLK, XLU]
    # since: previous-close    # takes in the night; the paper's curves start at the open
