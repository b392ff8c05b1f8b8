suites += {'cluster': files('ranks.c', 'test_cluster.c')}
