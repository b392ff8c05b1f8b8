suites += {
  'algebra': files('test_algebra.c', 'simulation.c'),
  'convergence': files('test_convergence.c', 'simulation.c'),
}
