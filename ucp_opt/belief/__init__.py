"""What is likely of the weights: priors, the sampler, answers as evidence, and chances."""
