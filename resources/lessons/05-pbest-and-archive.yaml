format: 2
title: p-best and the archive
steps:
  - title: Towards one of the best
    runs: jade(pop_size=15, p=0.2, name=JADE)
    function: sphere
    dim: 2
    budget: 600
    member: 15
    look: population
    text: |
      JADE (Zhang and Sanderson 2009) starts from the ringed target, and takes two steps. The first leads towards pbest, a random one of the best few members. The second is a difference, from r2 to r1.
      p is the share of members that count as the best few. Here it is 0.2, or three of fifteen.
    claims: size of 1 = 15

  - title: The archive
    until: generation 5
    text: |
      The white squares are targets that lost their places to trials. JADE keeps them in an archive.
      Most lie farther out than the members, as they show where the population has been.
    claims: archive_size of 1 > 10

  - title: A donor from the archive
    at: generation 2
    member: 9
    text: |
      Back in generation 2, this member's r2 comes from the archive, at the top.
      A difference from a beaten point to a present one tends to point the way that the population has been moving.
    claims: trial_archived of 1 = 1

  - title: Greed in moderation
    runs:
      - jade
      - de(strategy=best/1, name=from the best)
    function: schwefel
    dim: 10
    budget: 30000
    look: convergence, diversity
    text: Schwefel's function trapped the strategy best/1. JADE is greedy too, with p = 0.05.
    predict: Is JADE trapped as well?
    choices: ["Yes", "No"]
    correct: 2
    until: end
    answer: Each member starts from its own place and has several leaders to choose from, so the population stays wide. JADE also adapts F and CR, which is the next lesson.
    claims:
      - error of 1 < 0.01 < 100 < error of 2 on all 5 seeds
      - diversity of 1 at 20% > 100 * diversity of 2 at 20%

  - title: What the archive is worth
    runs:
      - jade(pop_size=30, name=with archive)
      - jade(pop_size=30, archive_rate=0, name=without)
    function: schwefel-1.2
    dim: 30
    budget: 40000
    look: convergence
    seeds: 11
    until: end
    text: |
      Each run is repeated with 11 seeds. A dashed line is the middle result, the median, and its band holds the middle half of the results. A solid line is one seed alone.
      Thirty members offer few directions in this turned valley of 30 dimensions. The archive adds more, and the median ends about a hundred times lower.
    claims: 30 * q2 error of 1 < q2 error of 2 < 400 * q2 error of 1

  - title: Is more always better?
    runs: jade(pop_size=30, archive_rate=5, name=JADE)
    until: end
    sliders: archive_rate
    text: The archive rate is the number of archived points for each member. Here it is 5.
    try: Find a rate that brings the error below 0.001.
    goal: error < 0.001 on 7 of 10 seeds
    may_change: archive_rate
    solution: jade(pop_size=30, archive_rate=1.2)
    hints:
      - A large archive holds old points, from when the population was wider.
      - No archive at all is worse still. Try rates between 1 and 2.
    explanation: Old points give differences that are too long. A rate near 1 adds directions, and keeps the steps in scale.
