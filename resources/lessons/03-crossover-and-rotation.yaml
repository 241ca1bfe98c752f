format: 2
title: CR and rotation
steps:
  - title: Crossover
    runs: de(pop_size=12, CR=0, name=CR 0)
    function: sphere
    dim: 2
    budget: 600
    member: 3
    look: population, trial
    text: |
      In full DE, the arrow's end is only the mutant, the diamond. The trial takes each coordinate from it with chance CR, and the rest from the target. One coordinate always comes from the mutant.
      Here CR = 0, so the trial has the mutant's x1 and the target's x2. It has moved from the ring along one axis.
    claims: trial_crossed of 1 = 1

  - title: A valley along an axis
    runs:
      - de(pop_size=20, F=0.7, CR=0, name=CR 0)
      - de(pop_size=20, F=0.7, CR=1, name=CR 1)
    formula: x^2 + 100 y^2
    bounds: -5:5
    budget: 1000
    look: population
    layers: steps
    at: generation 5
    text: |
      This narrow valley is lowest in the middle. With CR = 0 every step runs along an axis, and with CR = 1 it may run in any direction.
      Both can follow this valley. Press Space to see both reach the bottom.
    claims:
      - error of 1 at end < 1e-5 on 9 of 10 seeds
      - error of 2 at end < 1e-5 on 9 of 10 seeds

  - title: The same valley, turned
    formula: (x + y)^2 / 2 + 100 (x - y)^2 / 2
    bounds: -5:5
    text: Now the valley is turned by 45 degrees. Its shape has not changed.
    predict: Which population gathers at the bottom?
    choices: [Both, Only CR = 0, Only CR = 1]
    correct: 3
    until: end
    answer: With CR = 0 the members are left strung out, as a move along an axis climbs a wall. Differences between members lie along the valley, but only a high CR keeps them whole.
    claims:
      - diversity of 1 > 0.5 on 9 of 10 seeds
      - diversity of 2 < 0.01 on 9 of 10 seeds

  - title: Turned in ten dimensions
    runs:
      - de(CR=0.1, name=CR 0.1)
      - de(CR=0.9, name=CR 0.9)
    function: cec2014:1
    dim: 10
    budget: 60000
    look: convergence
    until: end
    text: This is a narrow valley that is turned in all ten coordinates. CR = 0.1 is stuck at an error of about 160,000, while CR = 0.9 gets to 0.00006.
    claims:
      - 1.3e5 < error of 1 < 1.9e5
      - 4e-5 < error of 2 < 8e-5

  - title: A grid of dips
    runs: de(pop_size=20, CR=0, name=CR 0)
    function: rastrigin
    dim: 2
    budget: 1000
    look: population
    at: generation 10
    layers: steps
    text: |
      So why ever use a low CR? Rastrigin's function is a grid of dips, lined up with the axes. A step along an axis can go from dip to dip.
      The function is separable. It is a sum with one term for each coordinate, so each can be improved on its own.

  - title: One coordinate at a time
    runs:
      - de(pop_size=50, CR=0.1, name=CR 0.1)
      - de(pop_size=50, CR=0.9, name=CR 0.9)
    dim: 10
    budget: 30000
    look: convergence
    text: This is Rastrigin's function in ten dimensions.
    predict: Which CR does better?
    choices: [CR = 0.1, CR = 0.9]
    correct: 1
    until: end
    answer: It reaches 0, while CR = 0.9 is still near 30. A trial that changes most coordinates at once spoils more terms than it improves. No one CR suits every function.
    claims:
      - 25 < error of 2 < 35
      - error of 1 < 1e-8 < 1 < error of 2 on all 5 seeds

  - title: Read the function
    runs: de(CR=0.5, name=DE)
    function: schwefel-1.2
    budget: 40000
    until: end
    sliders: CR
    text: This function is x1² + (x1 + x2)² + (x1 + x2 + x3)², and so on up to x10.
    try: Decide from the formula which way CR should go. Then bring the error below 0.0001.
    goal: error < 1e-4 on 9 of 10 seeds
    may_change: CR
    solution: de(CR=0.95)
    hints:
      - Does the best x2 depend on x1?
      - It does, so the coordinates must move together.
    explanation: The terms mix the coordinates, so this is a turned valley. It needs a CR of 0.9 or more.
