format: 1
title: The success history
steps:
  - title: Five slots
    runs: shade(memory_size=5, name=SHADE)
    function: rastrigin
    dim: 10
    budget: 40000
    look: memories
    text: |
      SHADE (Tanabe and Fukunaga 2013) learns F and CR as it goes. It has a memory for each, here of five slots, all starting at 0.5.
      Every trial picks a slot, and draws its own F and CR at random around that slot's values.
    claims:
      - M_F of 1 = 0.5
      - M_CR of 1 = 0.5

  - title: One write
    at: generation 1
    zoom: generation 10
    look: write, memories
    text: |
      Each dot is one trial's F and CR. The coloured ones succeeded, and are sized by how much they gained. Their weighted mean is written to the next slot.
      For F it is Lehmer's mean, which leans to large values. That offsets how often small steps succeed.
    claims: writes of 1 = 1

  - title: What will it learn?
    look: memories, convergence
    text: This is Rastrigin's function, whose dips line up with the axes.
    predict: Where will the CR memory go?
    choices: [Down, It stays near 0.5., Up]
    correct: 1
    until: 30%
    answer: Below 0.2. From its successes alone, SHADE has found that it pays to change few coordinates at a time.
    claims: M_CR of 1 < 0.2

  - title: Another function
    function: schwefel-1.2
    text: The algorithm is the same, but this is a tilted bowl, in which the coordinates must move together.
    predict: Where will the CR memory go now?
    choices: [Down, It stays near 0.5., Up]
    correct: 3
    until: 30%
    answer: Above 0.85. The memory tells you something about the function.
    claims: M_CR of 1 > 0.85

  - title: Against fixed values
    runs: ["shade(memory_size=5, name=SHADE)", de]
    function: rastrigin
    look: convergence, memories
    until: end
    text: |
      Back on Rastrigin's function, SHADE gets below 0.0001 without being told anything. Classic DE, with its usual F = 0.5 and CR = 0.9, is still above 1.
    try: Set the memory size to 1, and then to 100. How do the memories' curves change?
    claims:
      - error of 1 < 0.0001
      - error of 2 > 1
