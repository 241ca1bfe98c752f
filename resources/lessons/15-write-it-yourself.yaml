format: 2
title: Write it yourself
steps:
  - title: Mutation
    runs: de(pop_size=12, name=DE)
    function: sphere
    dim: 2
    budget: 600
    member: 11
    look: population
    text: |
      DE is three short functions and a loop. You will write them in Python with NumPy.
      The population is an array x, with a row for each member. A mutant is the member r1, plus F times the difference from r3 to r2.
    try: Fill in mutation. Check tries it on small worked cases.
    exercise: mutation
    hints:
      - x[r1] picks the row r1 for every member at once.
      - The dashed difference is x[r2] - x[r3].
    explanation: x[r1] + F * (x[r2] - x[r3]) works on all the rows at once, so no loop is needed.

  - title: Crossover
    runs: de(pop_size=12, CR=0, name=DE)
    member: 3
    text: A trial takes a coordinate from its mutant where a random draw is below CR, and otherwise from its target. One forced coordinate always comes from the mutant, as x1 does here.
    claims: trial_crossed of 1 = 1
    try: Fill in crossover.
    exercise: crossover
    hints:
      - draws < CR is an array of True and False. Call it taken.
      - taken[i, forced[i]] = True forces row i. A loop over i will do.
      - np.where(taken, v, x) picks from v where taken is True.
    explanation: Without the forced coordinate, a trial could be a copy of its target, and waste an evaluation.

  - title: Selection
    runs: de(pop_size=12, name=DE)
    phase: select
    text: Each trial meets only its own target, and takes its place unless it is higher. The triangles are the trials that win.
    try: Fill in selection.
    exercise: selection
    hints:
      - f_u <= f_x says which trials win. Call it won.
      - Copy x, and set the copy's rows [won] to u[won].
    explanation: A tie goes to the trial, so that the population can drift across flat ground.

  - title: What the three are given
    member: 5
    text: |
      For each member, r1, r2 and r3 are drawn anew. They differ from each other and from the member.
      A mutant may leave the box, as this diamond has. The simplest repair is np.clip. deviz goes halfway from the target to the wall.

  - title: The loop
    until: end
    text: |
      You have all the parts of this run. Now join them.
      Real DE draws the donors and the coins at random. Here they are given, so that your result can be checked. These cases need no repair.
    claims: error of 1 < 1e-6
    try: Fill in the loop.
    exercise: loop
    hints:
      - "Begin with: for g in range(generations):"
      - In each generation, get the donors and the coins, mutate, cross over, and select.
      - selection returns the next x. Give it f(x) and f(u).
    explanation: That is all of DE. A real program keeps the members' values, so that only the trials cost evaluations.

  - title: A learning rule
    runs: shade(memory_size=5, name=SHADE)
    function: schwefel-1.2
    dim: 10
    budget: 20000
    at: generation 1
    look: write
    text: One more function makes DE adaptive. SHADE writes Lehmer's mean of the successful F to a slot, with each one weighted by its gain.
    try: Fill in learning.
    exercise: learning
    hints:
      - won = gain > 0 picks the successes, as in F[won].
      - If not won.any(), return old.
      - Divide np.sum(gain[won] * F[won]**2) by np.sum(gain[won] * F[won]).
    explanation: This is the blue cross in the picture. Each trial then draws its F around a slot.

  - title: Change a real algorithm
    look: memories, convergence
    until: end
    text: The rule editor shows SHADE's own learning rule in NumPy, and runs your version beside it.
    claims: M_F of 1 at 50% > 0.45 on all 5 seeds
    try: Choose Run > Edit a rule > Memory update. Replace Lehmer's mean of F by the plain weighted mean, which NumPy writes as w @ F, and press Ctrl+Enter. Halfway through the run, M_F should be below 0.4.
    goal: M_F at 50% < 0.4 on 4 of 5 seeds
    may_change: python
    hints:
      - Find the line that sets mean_F. The weights w add up to 1.
      - w @ F is the sum of each weight times its F. Nothing else belongs on the right of the =.
    explanation: |
      mean_F = w @ F
      Small steps succeed more often, so the plain mean drifts down. That is the drift which Lehmer's mean holds back. In this one valley smaller steps may even be quicker. The risk is a population that shrinks too soon.
