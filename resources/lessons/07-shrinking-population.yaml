format: 1
title: Shrinking the population
steps:
  - title: Many or few
    runs:
      - l-shade(final_size=180, name=180 members)
      - l-shade(pop_size=4, name=4 members)
    function: rastrigin
    dim: 10
    budget: 50000
    look: convergence, diversity
    until: end
    text: |
      The budget counts evaluations, so more members mean fewer generations.
      With 4 members the population collapses into a wrong dip. With 180 it is still spread out when the budget ends. Neither gets below 0.5.
    claims:
      - diversity of 2 < 1e-6
      - diversity of 1 > 1
      - error of 1 > 0.5
      - error of 2 > 0.5

  - title: First many, then few
    runs:
      - l-shade(final_size=180, name=180 members)
      - l-shade(pop_size=4, name=4 members)
      - l-shade
    look: convergence, size
    text: L-SHADE (Tanabe and Fukunaga 2014) starts with 180 members and shrinks along a straight line to 4.
    predict: Where will it end?
    choices: [Above both, Between the two, Below both]
    correct: 3
    until: end
    answer: It solves the problem. The many find the right dip, and the few descend it cheaply.
    claims:
      - size of 3 at start = 180
      - size of 3 = 4
      - error of 3 < 1e-8

  - title: The worst leave
    runs: l-shade(pop_size=40, name=L-SHADE)
    function: himmelblau
    dim: 2
    budget: 400
    at: generation 2
    phase: shrink
    look: population, phases
    text: |
      After each generation, the worst members are removed until the size fits the schedule. They are crossed out here. The archive shrinks in step.
    try: Press Shift+Right to walk through the next generation, one phase at a time.
    claims: size of 1 at generation 3 < size of 1
