suites += {
  'solver': files('test_solver.c', 'problem.c', 'certificate.c'),
  'applied': files('test_applied.c', 'problem.c', 'certificate.c'),
  'columns': files('test_columns.c', 'problem.c', 'certificate.c'),
  'separable': files('test_separable.c', 'problem.c', 'certificate.c'),
}
