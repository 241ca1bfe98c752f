format: 2
title: Why DE
steps:
  - title: A black box
    runs: de(pop_size=20, name=DE)
    function: ackley
    dim: 2
    budget: 1000
    look: population
    layers: surface
    text: |
      You design a wing by choosing two numbers, and a simulator tells you its drag. You cannot look inside the simulator, so it is called a black box.
      Here each place on the ground is a design, and the height is its value. You want the lowest, the cross, which lies down in the funnel behind the near rim. Drag to turn the picture. The rough grain is thousands of small dips, and walking downhill would end in the nearest one.

  - title: The same from above
    text: |
      This is the same landscape as a map. Darker is lower, and the green cross is the lowest point, the optimum.
      Differential Evolution (DE) sees none of this. It knows only the values at its 20 dots, which start at random. They are the members of its population, and the star is the best so far.
    claims: size of 1 = 20

  - title: Every question costs
    look: population, convergence
    until: end
    text: |
      Asking the box for one value is an evaluation. A real one may take an hour, so a run has a budget, here 1,000.
      DE keeps replacing members by better points. The thick line is the error, the height of the best point above the optimum. It ends near 0.0001. The thin lines are the middle member and the worst.
    claims:
      - nfev of 1 = 1000
      - 5e-5 < error of 1 < 2e-4

  - title: Why not just guess?
    runs:
      - de(pop_size=20, name=DE)
      - de(pop_size=1000, name=1000 guesses)
    look: population
    at: end
    text: |
      The second run spends the same budget on 1,000 random points. Its star looks close to the cross, but the line under the plots gives its error as 3. That is about 30,000 times DE's.
      DE spent most of its evaluations where earlier ones were good. Its members all lie under the star.
    claims:
      - 2.5 < error of 2 < 3.5
      - 2e4 * error of 1 < error of 2 < 5e4 * error of 1
      - 100 * error of 1 < error of 2 on 9 of 10 seeds

  - title: Ten numbers on a flat screen
    runs: de(pop_size=30, name=DE)
    dim: 10
    budget: 10000
    axes: 3, 7
    text: |
      Now a design has ten numbers, its coordinates x1 to x10. The problem has ten dimensions.
      The map can show only two, here x3 and x7. Its landscape is a slice, with the other eight held at the best point's values. So a dot on the cross may still be far off in the other eight.

  - title: All ten at once
    look: parallel
    until: generation 40
    text: |
      Here each member is a line through its ten coordinates. The crosses are the optimum. Watch the lines gather on them.
      With 10 values to try for each coordinate, a grid would have ten billion points. DE has got this far with 1,230.
    claims:
      - nfev of 1 = 1230
      - diversity of 1 < 0.2 * diversity of 1 at start

  - title: Spend the budget well
    runs: de(pop_size=300, name=DE)
    look: convergence
    until: end
    sliders: pop_size
    text: |
      With 300 members, each gets few turns before the budget ends.
      Runs depend on luck. A seed is a number that fixes that luck, so Check tries ten seeds.
    try: Drag the slider to a size that brings the error below 0.01, and press Check.
    goal: error < 0.01 on 9 of 10 seeds
    may_change: pop_size
    solution: de(pop_size=35)
    hints:
      - Fewer members get more turns each.
      - Too few get stuck, and the line turns flat. Try 30 to 50.
    explanation: A few dozen members are enough to avoid the small dips, and each gets hundreds of turns.
