format: 2
title: What the memory is trying to learn
steps:
  - title: The payoff map
    runs: shade(memory_size=5, name=SHADE)
    function: schwefel-1.2
    dim: 10
    budget: 40000
    at: 2%
    look: payoff
    text: |
      Stop SHADE early in a turned valley, and try every F and CR many times on its population. This map is the result. A brighter cell gains more on average, and the star is the peak.
      SHADE never sees the map. Its slots, the orange dots, are still far from the peak.

  - title: Climbing the map
    look: payoff, memories
    text: The small dots are the pairs that trials draw around the slots. Those on brighter ground gain more, and so pull harder at the next write.
    predict: Which way will the slots move?
    choices: ["Up, to a high CR", "Down, to a low CR", They stay.]
    correct: 1
    until: 25%
    zoom: 30%
    answer: They climb to the bright top edge. Beside the map, the green bands are the values that pay.
    claims: M_CR of 1 > 0.85 on all 5 seeds

  - title: Another function, another map
    function: rastrigin
    at: 25%
    zoom: 30%
    text: |
      On Rastrigin's function, the peak lies in the bottom right corner, and the slots have followed it there.
      The map also changes as the population moves. Drag the timeline back to see that the memory chases a moving peak.
    claims: M_CR of 1 < 0.2 on all 5 seeds

  - title: The map is short-sighted
    runs:
      - shade(control_from=de, update_from=de, weights_from=de, F=0.25, CR=0.95, name=fixed)
      - shade(memory_size=5, name=SHADE)
    function: schwefel-1.2
    look: convergence
    text: In the turned valley, the map was brightest around F = 0.25 and CR = 0.95. So why learn at all? The run called fixed is SHADE with those two values from the start.
    predict: How will the fixed run do?
    choices: [It leads all the way., "It leads, and then stalls.", It trails all the way.]
    correct: 2
    until: end
    answer: Short steps gain most in the next generation, but the population shrinks faster than it travels. The map looks only one generation ahead.
    claims:
      - error of 1 at 10% < error of 2 at 10% on 8 of 10 seeds
      - error of 2 < 1e-8 < error of 1 on 8 of 10 seeds
      - error of 1 > 0.001

  - title: Beat the peak
    at: end
    sliders: F, CR
    text: So the map is right about CR, and wrong about F. Once you drag, the fixed run is named by its parts and settings.
    try: Find a fixed F and CR that solve the problem.
    goal: error < 1e-8 on 9 of 10 seeds
    may_change: F, CR
    solution: shade(control_from=de, update_from=de, weights_from=de, F=0.45, CR=0.95, name=F 0.45)
    hints:
      - Keep CR near the top.
      - Raise F until the line no longer turns flat, and then a little more.
    explanation: An F near 0.45 gains less at first than the peak does, but it keeps the differences alive. A memory has to aim to the right of the peak.

  - title: Lehmer's mean
    runs: shade(memory_size=5, name=SHADE)
    at: 25%
    look: payoff
    text: |
      SHADE's slots do lie to the right of the star. For F it uses Lehmer's mean, the sum of F² divided by the sum of F.
    predict: Two successes with equal gains had F = 0.2 and F = 0.8. What is written?
    choices: ["0.32", "0.5", "0.68"]
    correct: 3
    answer: (0.04 + 0.64) / (0.2 + 0.8) = 0.68. Large values count for more, which offsets how often small steps succeed.
    claims: 0.45 < M_F of 1 < 0.7 on all 5 seeds

  - title: Terminal CR
    runs: l-shade(terminal=sticky, name=L-SHADE)
    function: cec2017:5
    budget: 100000
    look: memories
    until: 60%
    text: |
      L-SHADE takes Lehmer's mean of CR too. If every success had CR = 0, that mean is 0 / 0, and the slot is marked terminal. It then gives only CR = 0.
      In the paper the mark stays for good. Here all six slots have it, shown by the crosses.
    claims: M_CR of 1 = 0 on 4 of 5 seeds
    ask: Why could a mark that stays for good be a mistake?
    hints: Does the payoff map stay the same through a run?
    explanation: The peak moves. Once the members share one valley, a high CR may pay, but a terminal slot never tries one. The authors' own program lets the next write clear the mark, and so does deviz unless told otherwise.
