suites += {
  'cholesky': files('test_cholesky.c'),
  'special': files('test_special.c'),
  'tails': files('test_tails.c'),
}
