suites += {
  'continuous_values': files('point.c', 'test_values.c'),
  'continuous_limits': files('point.c', 'test_limits.c'),
}
