format: 2
title: Homework on F
steps:
  - title: Tune F
    runs:
      - de(F=0.5, pop_size=20, name=rival)
      - de(F=1.2, pop_size=20)
    function: sphere
    dim: 3
    budget: 2000
    look: population, convergence
    layers: trails, steps
    axes: 1, 3
    sliders: F, CR
    until: end
    text: The second run takes steps that are too long.
    try: Find an F that solves the bowl.
    start_from: 2
    goal:
      - error < 1e-6 on 8 of 10 seeds
      - error at 50% < 1000 * error of 1 at 25%
    may_change: F, CR
    hints:
      - Shorten the steps.
      - Try the middle of the slider.
    solution: de(F=0.6, pop_size=20)
    explanation: Shorter steps let the population contract.
    ask: Why does a very small F fail too?
    claims: error of 1 < error of 2 on all 5 seeds
  - title: Write the mutation
    text: DE/rand/1 adds a scaled difference to a base.
    predict: How many other members does it need?
    choices: [Two, Three]
    correct: 2
    answer: A base, and two for the difference.
    try: Fill in the function.
    exercise: mutation
  - title: Any algorithm
    runs: de(pop_size=100)
    text: A hundred members are too many for this budget.
    look: memories, payoff
    try: Do better.
    goal: error < 1e-6 on 2 of 3 seeds
    solution: de(pop_size=20, F=0.6)
  - title: Many functions
    runs: [de, jade]
    seeds: 5
    look: convergence
    text: One function proves little.
    try: Run the experiment.
    experiment: sphere, rastrigin
    ask: Which is better?
    explanation: It depends on the function.
