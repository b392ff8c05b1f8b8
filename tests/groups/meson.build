suites += {'batches': files('test_batches.c')}
