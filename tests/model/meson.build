suites += {
  'json': files('test_json.c'),
  'model_file': files('test_file.c', 'fixture.c', '../fuzz/model.c'),
  'summary': files('test_summary.c', 'fixture.c'),
  'predict': files('test_predict.c', 'fixture.c'),
  'observed': files('test_observed.c', 'fixture.c'),
  'draws': files('test_draws.c', 'fixture.c'),
  'grids': files('test_grids.c', 'fixture.c'),
}
