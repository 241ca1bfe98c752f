format: 1
title: CR and rotation
steps:
  - title: Crossover
    runs: de(pop_size=12, CR=0, name=CR 0)
    function: sphere
    dim: 2
    budget: 600
    member: 11
    look: population, trial
    text: |
      The point at the arrow's end is only the mutant. The trial takes each coordinate from it with chance CR, and the rest from the target. One coordinate always comes from the mutant.
      Here CR = 0, so the trial differs from its target in exactly one coordinate. It can only move along an axis.
    claims: trial_crossed of 1 = 1

  - title: One coordinate at a time
    runs:
      - de(pop_size=50, CR=0.1, name=CR 0.1)
      - de(pop_size=50, CR=0.9, name=CR 0.9)
    function: rastrigin
    dim: 10
    budget: 30000
    look: convergence, population
    text: |
      Rastrigin's function is a grid of dips, lined up with the axes. It is separable: a sum with one term for each coordinate.
    predict: Which CR does better?
    choices: [CR = 0.1, CR = 0.9]
    correct: 1
    until: end
    answer: |
      It solves the problem, while CR = 0.9 is still above 1. Each term can be improved on its own. A trial that changes most coordinates at once spoils more terms than it improves.
    claims:
      - error of 1 < 1e-8
      - error of 2 > 1

  - title: A long, narrow bowl
    runs:
      - de(CR=0.1, name=CR 0.1)
      - de(CR=0.9, name=CR 0.9)
    function: elliptic
    budget: 60000
    until: end
    text: |
      This bowl is a thousand times longer than it is wide, and it also lies along the axes. Both values of CR solve it.
    claims:
      - error of 1 < 1e-8
      - error of 2 < 1e-8

  - title: The same bowl, turned
    function: cec2014:1
    text: Now the bowl is moved and rotated. Its shape has not changed.
    predict: What happens?
    choices: [Nothing changes., CR = 0.1 gets stuck., Both get stuck.]
    correct: 2
    until: end
    answer: |
      It ends above 10,000, while CR = 0.9 gets below 0.01. Any move along an axis now climbs a wall. Differences between members lie along the valley, but only a high CR keeps them whole.
      No one CR suits every function.
    try: Set Crossover to none, so that the axes play no part, and run both bowls.
    claims:
      - error of 1 > 10000
      - error of 2 < 0.01
