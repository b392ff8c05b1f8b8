suites += {
  'resampling': files('test_resampling.c', '../engine/simulation.c'),
  'search': files('test_search.c'),
}
