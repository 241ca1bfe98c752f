format: 2
title: F, the scale of the step
steps:
  - title: Three values of F
    runs:
      - de(pop_size=12, F=0.1, crossover=none, name=F 0.1)
      - de(pop_size=12, F=0.5, crossover=none, name=F 0.5)
      - de(pop_size=12, F=2, crossover=none, name=F 2)
    function: sphere
    dim: 2
    budget: 200
    look: population
    text: F multiplies every difference vector. These three runs start from the same 12 members, and differ only in F.
    predict: Which gathers on the cross?
    choices:
      - F = 0.1, with its careful steps
      - F = 0.5
      - F = 2, with its bold steps
    correct: 2
    until: end
    answer: With F = 0.1 the members have gathered beside the cross. With F = 2 they are still scattered around it.
    claims:
      - error of 2 < 1
      - error of 1 > 100
      - diversity of 1 < 1
      - diversity of 3 > 20
      - error of 2 < error of 1 on 8 of 10 seeds
      - error of 2 < error of 3 on 8 of 10 seeds

  - title: Too small
    runs: de(pop_size=12, F=0.1, crossover=none, name=F 0.1)
    look: population, diversity
    until: end
    text: |
      With F = 0.1 each trial lands right beside a member. The population contracts faster than it travels, and collapses before it reaches the cross.
      All 12 members are now under the star. With no differences left, they cannot move. The ring on the falling line marks where some first came close together.
    claims:
      - diversity of 1 < 0.01 * diversity of 1 at start
      - error of 1 > 100

  - title: Too large
    runs: de(pop_size=12, F=2, crossover=none, name=F 2)
    at: generation 12
    layers: steps
    text: With F = 2 the steps are wider than the population. Most trials overshoot and are thrown away, so the members close in slowly.
    claims: mean success_rate of 1 from generation 10 to end < 0.25

  - title: The same in ten dimensions
    runs:
      - de(F=0.1, crossover=none, name=F 0.1)
      - de(F=0.5, crossover=none, name=F 0.5)
      - de(F=2, crossover=none, name=F 2)
    dim: 10
    budget: 20000
    look: convergence, diversity
    until: end
    text: |
      Now there are 100 members. F = 0.5 brings the error to about 0.0001, and the other two stay in the thousands.
      The diversity tells the two failures apart. With F = 0.1 it drops to 0, and with F = 2 it stays high.
    claims:
      - 5e-5 < error of 2 < 3e-4
      - 1000 < error of 1 < 10000
      - 1000 < error of 3 < 10000
      - diversity of 1 < 0.001 * diversity of 1 at start
      - diversity of 3 > 0.5 * diversity of 3 at start

  - title: Success is not progress
    at: start
    look: success, convergence
    text: The success rate is the share of a generation's trials that beat their targets.
    predict: Which run succeeds most often?
    choices: [F = 0.1, F = 0.5, F = 2]
    correct: 1
    until: 50%
    zoom: 50%
    answer: About half of its trials succeed, each by a tiny amount. Remember this when algorithms learn F from their successes. Left alone, they would learn to take small steps.
    claims:
      - 0.45 < mean success_rate of 1 < 0.55
      - mean success_rate of 1 > mean success_rate of 2 > mean success_rate of 3

  - title: Fewer members
    runs: de(pop_size=40, F=0.5, crossover=none, name=DE)
    look: convergence, diversity
    until: end
    sliders: F
    text: With 40 members in place of 100, F = 0.5 no longer works.
    claims: error of 1 > 0.001
    try: Find an F that brings the error below 0.00001.
    goal: error < 1e-5 on 9 of 10 seeds
    may_change: F
    solution: de(pop_size=40, F=0.7, crossover=none)
    hints:
      - Look at the diversity. Which of the two failures is this?
      - The population has collapsed, so its steps are too short.
    explanation: A smaller population contracts faster, and needs a larger F to keep moving. F = 0.7 does it. No one F suits every case.
