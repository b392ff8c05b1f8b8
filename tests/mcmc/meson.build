suites += {
  'chains': files('test_chains.c'),
  'sampler': files('test_sampler.c', '../engine/simulation.c'),
}
