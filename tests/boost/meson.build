suites += {'boosting': files('test_boosting.c', '../engine/simulation.c')}
