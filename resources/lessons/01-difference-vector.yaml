format: 2
title: The difference vector
steps:
  - title: Twelve guesses
    runs: de(pop_size=12, crossover=none, name=DE)
    function: sphere
    dim: 2
    budget: 600
    look: population
    text: |
      This bowl is lowest at the cross. Differential Evolution (DE) cannot see the bowl. It can only ask for the value at a point.
      It starts with 12 random points. They are the members of its population, and the star marks the best so far.
    claims: size of 1 = 12

  - title: A step made of other members
    member: 11
    text: |
      To challenge the ringed member, the target, DE picks three others, the donors r1, r2 and r3.
      It takes the difference from r3 to r2, shown dashed, and scales it by F = 0.5. That is the arrow, which starts at r1.
      The triangle at its end is the trial. It lies on darker, lower ground than the target, so it takes the target's place.
    claims: trial_gain of 1 > 0

  - title: The better one stays
    member: 3
    look: population, trial
    text: |
      Nothing aims the step downhill. This trial has a higher value than its target, also called its parent, so it is thrown away. No member ever gets worse.
      One trial for every member makes a generation. If an arrow leaves the map, the trial is moved back inside, or repaired.
    claims: trial_gain of 1 < 0
    try: Click the member in the bottom right corner and the one on the left edge, and then the two that nearly touch, above the star.
    ask: Whose trials win more easily, and why?
    hints: A trial has to beat only its own target.
    explanation: The high members' trials. Almost any point beats a bad target, and few beat the best. So the population closes in from its edges.

  - title: Steps that size themselves
    look: population, diversity
    layers: steps
    text: |
      Each line leads from a member to its next trial. F stays at 0.5 for the whole run.
      The second plot will show the diversity, the members' typical distance from their centre.
    predict: What happens to the length of the lines?
    choices: [It stays the same., It shrinks., It grows.]
    correct: 2
    until: generation 5
    zoom: generation 10
    answer: Steps are differences between members, so they shrink as the members close in. Nobody had to set a step size.
    claims: diversity of 1 < 0.5 * diversity of 1 at start on 8 of 10 seeds

  - title: All the way down
    look: convergence, population
    follow: yes
    until: end
    text: |
      The error is the height above the lowest point. On this logarithmic axis it falls roughly along a line, so every few generations cut it by the same factor. Below 1e-8, which is 0.00000001, it counts as 0.
      The population's plot now zooms in to keep up.
    claims:
      - error of 1 < 1e-8
      - error of 1 at end < 0.001 * error of 1 at 50% < 1e-6 * error of 1 at start

  - title: Four equal minima
    runs: de(pop_size=20, crossover=none, name=DE)
    function: himmelblau
    budget: 4000
    look: population
    text: Himmelblau's function has four lowest points, all equally good.
    predict: Where do the 20 members end?
    choices: [Spread over all four, All in one, In the middle]
    correct: 2
    until: end
    answer: A trial can land in any valley. The valley that gets ahead wins over the other members, one by one. Which valley that is depends on the seed.
    claims:
      - diversity of 1 < 0.01
      - error of 1 < 1e-8

  - title: Too few differences
    runs: de(pop_size=4, crossover=none, name=DE)
    function: sphere
    budget: 600
    look: population, convergence
    until: end
    sliders: pop_size
    text: Four members offer few differences. They have gathered on the slope, and their steps have shrunk to nothing.
    claims:
      - error of 1 > 100
      - diversity of 1 < 1
    try: Find a population size that brings the error below 0.0001.
    goal: error < 1e-4 on 8 of 10 seeds
    may_change: pop_size
    solution: de(pop_size=13, crossover=none)
    hints:
      - More members give more differences to choose from.
      - Too many use up the 600 evaluations in a few generations. Stay below 20.
    explanation: Thirteen members surround the optimum, and still get 45 generations.
