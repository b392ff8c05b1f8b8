suites += {
  'algebra': files('test_algebra.c', 'simulation.c'),
  'bundles': files('test_bundles.c', 'simulation.c'),
  'convergence': files('test_convergence.c', 'simulation.c'),
  'panels': files('test_panels.c', 'simulation.c'),
  'smoothing': files('test_smoothing.c', 'simulation.c'),
}
