"""Many runs under a suite's protocol: planning, running, storing and reporting them."""
