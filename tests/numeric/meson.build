suites += {'special': files('test_special.c'), 'tails': files('test_tails.c')}
