suites += {'structured_families': files('test_families.c')}
