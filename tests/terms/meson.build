suites += {
  'splines': files('test_splines.c', 'fixture.c'),
  'levels': files('test_levels.c', 'fixture.c'),
  'lasso_terms': files('test_lasso.c', 'fixture.c'),
  'term_kinds': files('test_kinds.c', 'fixture.c'),
}
