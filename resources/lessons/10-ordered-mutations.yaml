format: 1
title: "The ord mutations: a difference with a direction"
steps:
  - title: Sort the donors
    runs: ede(pop_size=12, crossover=none, name=EDE)
    function: sphere
    dim: 2
    budget: 600
    member: 2
    look: population, trial
    text: |
      A random difference points uphill as often as downhill. Mohamed et al. 2019 pick three members and sort them: best, mid and worst.
      The target steps towards the best, and then along the difference from worst to mid. Both steps lean downhill, and this trial wins. They call it ord_best. In ord_pbest, one of the three is a pbest member.
    claims: trial_gain of 1 > 0

  - title: Let the run choose
    runs: eblshade
    function: cec2017:1
    dim: 10
    budget: 30000
    look: signals, convergence
    text: |
      EBLSHADE gives each trial either L-SHADE's mutation or ord_pbest. A third memory, M_P, holds the chance of L-SHADE's. It starts at 0.5, and moves towards whichever gains more.
    predict: On this narrow bowl, which way does M_P go?
    choices: ["Up, to L-SHADE's mutation", "Down, to ord_pbest"]
    correct: 2
    until: end
    answer: On a single slope, leaning downhill pays. M_P never goes below 0.2, so the other mutation can come back.
    claims:
      - M_P of 1 at start = 0.5
      - M_P of 1 < 0.4
      - least M_P of 1 >= 0.2

  - title: A faster descent
    runs: [eblshade, elshade, l-shade]
    look: convergence
    until: 50%
    zoom: 50%
    text: |
      Halfway through the budget, EBLSHADE is more than ten times lower than L-SHADE. ELSHADE, which has the milder ord_best, is behind it.
    try: Choose Schwefel's function, which punishes greed. Is ord_pbest still ahead?
    claims:
      - 10 * error of 1 < error of 3
      - error of 1 < error of 2
