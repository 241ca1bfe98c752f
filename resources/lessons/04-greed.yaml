format: 1
title: Greed and premature convergence
steps:
  - title: Start from the best
    runs:
      - de(strategy=best/1, name=from the best)
      - de(name=from anyone)
    function: sphere
    dim: 10
    budget: 10000
    look: convergence, population
    until: end
    text: |
      So far the difference was added to a random member: the strategy rand/1. The strategy best/1 always adds it to the best one.
      On a bowl this greed pays. It ends more than ten times lower.
    claims: 10 * error of 1 < error of 2

  - title: Many valleys
    function: schwefel
    budget: 100000
    at: start
    until: 2%
    zoom: 4%
    text: |
      Schwefel's function has many deep valleys, far apart. The deepest is near a corner. After 2% of the budget, the greedy run leads again.
    claims: error of 1 < error of 2

  - title: Who finishes first?
    text: Both runs have 98% of their evaluations left.
    predict: Which reaches the optimum?
    choices: [The greedy one, The other one, Both]
    correct: 2
    until: end
    answer: The greedy run never gets below an error of 100. The slow one goes all the way.
    claims:
      - error of 1 > 100
      - error of 2 < 1e-8

  - title: Premature convergence
    at: 10%
    zoom: 12%
    look: diversity, population
    text: |
      After a tenth of the budget, the greedy population has shrunk to a point, in the wrong valley. Its differences are far too short to leave it. The other is still hundreds of units wide.
      Greed buys speed, and pays with diversity.
    try: Under Settings, try the strategies best/2 and current-to-best/1. Does either escape?
    claims:
      - diversity of 1 < 0.1
      - error of 1 > 100
      - diversity of 2 > 200
