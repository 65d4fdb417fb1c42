# The paper's simulation study: 378 cells, set beside the published values. It needs no data.
studies:
  paper-simulation:
    kind: simulation
    replications: 1000
    alphas: [3, 4, 5]
    sizes: [100, 500, 2000]
    selectors: [mindist, clauset]
    # rhos: [0, 0.5, 1]    # the true values; by default -1 to 1 in steps of 0.1
    seed: 0
