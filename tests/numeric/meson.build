suites += {
  'cholesky': files('test_cholesky.c'),
  'eigen': files('test_eigen.c'),
  'special': files('test_special.c'),
  'tails': files('test_tails.c'),
}
