"""Whether a change to an algorithm helps: what-if and ablation, over many seeds."""
