format: 1
title: F, the scale of the step
steps:
  - title: Three values of F
    runs:
      - de(F=0.1, name=F 0.1)
      - de(F=0.5, name=F 0.5)
      - de(F=1.2, name=F 1.2)
    function: sphere
    dim: 10
    budget: 20000
    look: convergence, population
    text: |
      F multiplies every difference vector. These three runs start from the same 100 members, on a bowl in 10 dimensions, and differ only in F.
    predict: Which ends lowest?
    choices:
      - F = 0.1, with its careful steps
      - F = 0.5
      - F = 1.2, with its bold steps
    correct: 2
    until: end
    answer: F = 0.5 ends over a thousand times lower than both. The other two fail for opposite reasons.
    claims:
      - 1000 * error of 2 < error of 1
      - 1000 * error of 2 < error of 3

  - title: Too small, too large
    look: diversity, convergence
    text: |
      With F = 0.1 each trial lands beside an old member. The population contracts faster than it travels, and collapses on the slope. With no differences left, it cannot move.
      With F = 1.2 the steps are as wide as the population, which still has over a quarter of its diversity at the end.
    claims:
      - diversity of 1 < 0.001 * diversity of 1 at start
      - error of 1 > 0.1
      - diversity of 3 > 0.25 * diversity of 3 at start

  - title: Success is not progress
    at: start
    look: success, convergence
    text: The success rate is the share of a generation's trials that beat their targets.
    predict: Which run succeeds most often?
    choices: [F = 0.1, F = 0.5, F = 1.2]
    correct: 1
    until: end
    answer: |
      About half of its trials succeed, each by a tiny amount. Remember this when algorithms learn F from their successes: left alone, they would learn to take small steps.
    try: Under Settings, find the smallest F that still brings the error below 0.001.
    claims:
      - 0.45 < mean success_rate of 1 < 0.55
      - mean success_rate of 1 > mean success_rate of 2 > mean success_rate of 3
