format: 2
title: Shrinking the population
steps:
  - title: The worst leave
    runs: l-shade(pop_size=40, name=L-SHADE)
    function: himmelblau
    dim: 2
    budget: 400
    at: generation 2
    phase: shrink
    look: population, phases
    text: |
      L-SHADE (Tanabe and Fukunaga 2014) is SHADE with a population that shrinks. After each generation, the worst members are removed. Here three are crossed out.
      Shift+Right walks through a generation, one phase at a time.
    claims:
      - size of 1 = 30
      - size of 1 at generation 3 = 27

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
      Why shrink? These two runs, on Rastrigin's function in ten dimensions, keep their sizes.
      With 4 members the population collapses into a wrong dip, at an error near 30. With 180 it is still spread out when the budget ends, at an error near 3.
    claims:
      - diversity of 2 < 1e-6
      - diversity of 1 > 1
      - 2 < error of 1 < 4.5
      - 25 < error of 2 < 35

  - title: First many, then few
    runs:
      - l-shade(final_size=180, name=180 members)
      - l-shade(pop_size=4, name=4 members)
      - l-shade
    look: convergence, size
    text: L-SHADE starts with 180 members, and shrinks along a straight line to 4. Its archive, dashed in the lower plot, shrinks in step.
    predict: Where will its error end?
    choices: [Above both, Between the two, Below both]
    correct: 3
    until: end
    answer: It reaches 0. The many find the right dip, and the few descend it cheaply.
    claims:
      - size of 3 at start = 180
      - size of 3 = 4
      - error of 3 < 1e-8 on all 5 seeds

  - title: A smaller budget
    runs: l-shade
    budget: 12000
    until: end
    sliders: pop_size
    text: The budget is now 12,000 evaluations, in place of 50,000.
    try: Find a starting size with which L-SHADE still solves the problem.
    goal: error < 1e-6 on 8 of 10 seeds
    may_change: pop_size
    solution: l-shade(pop_size=40)
    hints:
      - The budget has fallen to about a quarter. What keeps the number of generations?
      - Too few members end in a wrong dip. Try 30 to 60.
    explanation: About 40 members at the start leave as many generations as before. The right size depends on the budget.
