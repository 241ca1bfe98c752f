format: 2
title: "The ord mutations: a difference with a direction"
steps:
  - title: Sort the donors
    runs: ede(pop_size=12, crossover=none, name=EDE)
    function: sphere
    dim: 2
    budget: 600
    member: 2
    look: population
    text: |
      A random difference points uphill as often as downhill. Mohamed et al. 2019 pick three members and sort them into best, mid and worst. This best need not be the star.
      The target steps towards the best of the three, and then along the difference from worst to mid. This trial wins.
      They call this mutation ord_best. In ord_pbest, one of the three is a pbest member.
    claims: trial_gain of 1 > 0

  - title: Let the run choose
    runs: eblshade
    function: cec2017:1
    dim: 10
    budget: 30000
    look: signals, convergence
    text: EBLSHADE gives each trial either L-SHADE's mutation or ord_pbest. A third memory, M_P, holds the chance of L-SHADE's, which the plot calls pbest. It starts at 0.5, and moves towards whichever gains more.
    predict: In a narrow valley, which way does M_P go?
    choices: ["Up, to L-SHADE's mutation", "Down, to ord_pbest"]
    correct: 2
    until: end
    answer: On a single slope, leaning downhill pays. M_P never goes below 0.2, so the other mutation can come back.
    claims:
      - M_P of 1 at start = 0.5
      - M_P of 1 < 0.4 on all 5 seeds
      - 0.2 <= least M_P of 1 < 0.22

  - title: A faster descent
    runs: [eblshade, elshade, l-shade]
    look: convergence
    until: 50%
    zoom: 50%
    text: Halfway through the budget, EBLSHADE is about a hundred times lower than L-SHADE. ELSHADE, which has the milder ord_best, lies between them.
    claims:
      - 50 * error of 1 < error of 3 < 200 * error of 1
      - error of 1 < error of 2 < error of 3 on 4 of 5 seeds

  - title: Lend it to jSO
    runs: jso
    until: 50%
    zoom: 50%
    text: An algorithm is a choice of parts, and a good part may help elsewhere.
    try: Choose Run > Your own variant. Under Mutation, give jSO an ordered one. EDE's is ord_best, and EBDE's is ord_pbest. Halfway through, its error must be ten times lower than jSO's.
    goal: error at 50% < 0.1 * error of 1 at 50% on 4 of 5 seeds
    may_change: mutation_from
    solution: jso(mutation_from=ebde)
    hints:
      - Start from jSO, and change only the row for the mutation.
      - Take the greedier of the two, in which one donor is a pbest member.
    explanation: With EBDE's ord_pbest, every step leans downhill. That is more greed, so try it on a function with many valleys before you trust it.
