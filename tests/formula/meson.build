suites += {
  'formula_syntax': files('syntax.c', 'fixture.c'),
  'formula_terms': files('terms.c', 'fixture.c'),
  'formula_rows': files('rows.c', 'fixture.c'),
  'formula_store': files('store.c', 'fixture.c'),
}
