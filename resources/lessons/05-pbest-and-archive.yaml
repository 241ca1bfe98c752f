format: 1
title: p-best and the archive
steps:
  - title: Towards one of the best
    runs: jade(pop_size=15, p=0.2, name=JADE)
    function: sphere
    dim: 2
    budget: 600
    at: generation 2
    member: 5
    look: population, trial
    text: |
      JADE (Zhang and Sanderson 2009) starts from the target and takes two steps. The first leads towards pbest, a random one of the best few members. The second is a difference, from r2 to r1.
      p is the share of members that count as the best few. Here it is 0.2: three of fifteen.
    claims: size of 1 = 15

  - title: The archive
    member: 9
    text: |
      The small squares are targets that lost their places. They are kept in an archive, and r2 may be one of them, as it is here.
      A difference from a beaten point to a present one tends to point the way that the population has been moving.
    claims:
      - trial_archived of 1 = 1
      - archive_size of 1 > 0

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
    answer: |
      It gets below 0.01. Each member starts from its own place and has several leaders to choose from, so the population does not collapse on one. JADE also adapts F and CR, which is the next lesson.
    claims:
      - error of 1 < 0.01
      - error of 2 > 100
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
      Thirty members offer few directions in 30 dimensions, and the archive adds more. On this tilted bowl, the median of 11 seeds ends over ten times lower with it.
    try: Raise the population size to 200. Does the archive still help?
    claims: 10 * q2 error of 1 < q2 error of 2
