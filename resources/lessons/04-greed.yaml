format: 2
title: Greed and premature convergence
steps:
  - title: Start from the best
    runs:
      - de(pop_size=20, strategy=best/1, name=from the best)
      - de(pop_size=20, name=from anyone)
    function: sphere
    dim: 2
    budget: 400
    look: population
    until: generation 4
    text: |
      So far the difference was added to a random member. That strategy is called rand/1. The strategy best/1 always adds it to the best member.
      On a bowl this greed pays. After four generations, the greedy population is much tighter around the cross.
    claims: diversity of 1 < 0.7 * diversity of 2 on 8 of 10 seeds

  - title: Many valleys
    function: schwefel
    budget: 1200
    text: Schwefel's function has many deep valleys, far apart. The deepest is at the cross, near a corner.
    predict: Which run ends on the cross?
    choices: [The greedy one, The other one, Both]
    correct: 2
    until: end
    answer: The greedy members all rushed to the first good valley. In two dimensions, that is the wrong one on about half of all seeds.
    claims:
      - error of 1 > 100
      - error of 2 < 0.01
      - error of 1 > 100 on 7 of 20 seeds
      - error of 1 < 1 on 7 of 20 seeds

  - title: An early lead
    runs:
      - de(strategy=best/1, name=from the best)
      - de(name=from anyone)
    dim: 10
    budget: 100000
    look: convergence
    until: 2%
    zoom: 4%
    text: In ten dimensions there are far more wrong valleys. After 2% of the budget, the greedy run leads.
    claims: error of 1 < error of 2

  - title: Premature convergence
    look: convergence, diversity
    until: end
    text: |
      The greedy population soon shrinks to a point, and its error stays near 450. Its differences are too short to leave the valley. This is premature convergence.
      The other stays wide for long, and reaches 0. Greed buys speed, and pays with diversity.
    claims:
      - 400 < error of 1 < 500
      - error of 2 < 1e-8 < 100 < error of 1 on all 3 seeds
      - diversity of 1 at 10% < 0.1
      - diversity of 2 at 10% > 200

  - title: Rescue the greedy run
    runs: de(strategy=best/1, name=from the best)
    budget: 30000
    until: end
    sliders: F, CR
    text: Like Rastrigin's function, Schwefel's is a sum with one term for each coordinate.
    try: Keep best/1, and find an F and a CR that reach the optimum.
    goal: error < 1e-6 on 8 of 10 seeds
    may_change: F, CR
    solution: de(strategy=best/1, CR=0)
    hints:
      - How much of the best member does a trial copy?
      - With a very low CR, it takes only one coordinate from the mutant.
    explanation: With CR = 0, members copy from the best one coordinate at a time, so they stay different for longer. On a separable function that costs little.
