format: 1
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

  - title: A step made of two other members
    member: 7
    look: population, trial
    text: |
      To challenge the ringed member, called the target or parent, DE picks three others: r1, r2 and r3. It takes the difference from r3 to r2, shown dashed, scales it by F = 0.5, and adds it to r1.
      The arrow ends at the new point, the trial. This one is lower than the target, so it takes its place.
    claims: trial_gain of 1 > 0

  - title: The better one stays
    member: 1
    text: |
      Nothing aims the step downhill. This trial is higher than its target, so it is thrown away. No member ever gets worse.
      One trial for every member makes a generation.
    try: Click other members. Which of their trials win?
    claims: trial_gain of 1 < 0

  - title: Steps that size themselves
    look: population, diversity
    text: |
      Diversity is the members' typical distance from their centre. F stays at 0.5 for the whole run.
    predict: What happens to the length of the steps?
    choices: [It stays the same., It shrinks., It grows.]
    correct: 2
    until: generation 10
    answer: |
      Steps are differences between members, so they shrink as the members close in. After 10 generations the population is under a quarter as wide. Nobody had to set a step size.
    claims: diversity of 1 < 0.25 * diversity of 1 at start

  - title: All the way down
    look: convergence, population
    follow: yes
    until: end
    text: |
      The error is the height above the lowest point. On this logarithmic axis it falls roughly along a line: every few generations cut it by the same factor, until it is below 0.001.
      The population's plot now zooms in to keep up.
    try: Choose the function Himmelblau, which has four equal minima, and press Run. Does another seed choose another minimum?
    claims:
      - error of 1 < 0.001
      - error of 1 at end < 0.1 * error of 1 at 50% < 0.01 * error of 1 at start
