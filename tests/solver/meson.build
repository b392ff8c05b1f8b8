suites += {
  'solver': files('test_solver.c', 'problem.c', 'certificate.c'),
  'applied': files('test_applied.c', 'problem.c', 'certificate.c'),
}
