format: 2
title: The success history
steps:
  - title: Five slots
    runs: shade(memory_size=5, name=SHADE)
    function: rastrigin
    dim: 10
    budget: 40000
    look: memories
    text: |
      SHADE (Tanabe and Fukunaga 2013) learns F and CR as it goes. It has a memory for each, M_F and M_CR. The bars are their five slots, all starting at 0.5.
      Every trial picks a slot, and draws its own F and CR at random around that slot's values.
    claims:
      - M_F of 1 = 0.5
      - M_CR of 1 = 0.5

  - title: One write
    at: generation 1
    zoom: generation 10
    look: write, memories
    text: |
      Each dot is one trial's F and CR. The coloured ones succeeded. Their size is their weight, which is their gain, or how far they beat their targets.
      Their weighted mean is written to one slot. For F it leans to the larger values, or else SHADE would learn ever smaller steps. So the first bar of M_F has risen. The next generation writes the next slot.
    claims:
      - writes of 1 = 1
      - F_by_gain of 1 > 0.52

  - title: What will it learn?
    look: memories
    text: This is Rastrigin's function, whose dips line up with the axes. Each slot will draw a line over time.
    predict: Where will M_CR, the lower plot, go?
    choices: [Down, It stays near 0.5., Up]
    correct: 1
    until: 30%
    answer: To about 0.1. From its successes alone, SHADE has found that it pays to change few coordinates at a time.
    claims: 0.04 < M_CR of 1 < 0.15 on all 5 seeds

  - title: Another function
    function: schwefel-1.2
    text: The algorithm is the same, but this is a turned valley, in which the coordinates must move together.
    predict: Where will M_CR go now?
    choices: [Down, It stays near 0.5., Up]
    correct: 3
    until: 30%
    answer: To about 0.95. The memory tells you something about the function.
    claims: 0.9 < M_CR of 1 < 0.98 on all 5 seeds

  - title: Against fixed values
    runs: ["shade(memory_size=5, name=SHADE)", de]
    function: rastrigin
    look: convergence, memories
    until: end
    text: |
      Back on Rastrigin's function, SHADE reaches 0. Classic DE, with its usual F = 0.5 and CR = 0.9, is still near 20.
      SHADE's M_CR rises again late in the run. What is left by then is one round dip.
    claims:
      - error of 1 < 1e-8
      - 17 < error of 2 < 26
      - M_CR of 1 > 0.5

  - title: How long a memory?
    runs: shade(name=SHADE)
    until: end
    sliders: memory_size
    text: The paper uses 100 slots. With more than 12, each is drawn as a row, with colour for its value.
    try: Find a memory size that brings the error below 0.000001.
    goal: error < 1e-6 on 9 of 10 seeds
    may_change: memory_size
    solution: shade(memory_size=5)
    hints:
      - One slot is written in each generation, and this run has only 400.
      - With fewer slots, old values are forgotten sooner.
    explanation: With 100 slots, each is written only four times. Up to about ten slots keep pace. The price of very few is that one unlucky generation misleads most trials.
