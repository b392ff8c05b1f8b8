# Each folder adds entries to `suites`: a name, and the files of one CUnit program.
suites = {}
subdir('support')
subdir('base')
subdir('numeric')
subdir('table')
subdir('formula')
subdir('family')
subdir('continuous')
subdir('responses')
subdir('terms')
subdir('solver')
subdir('engine')
subdir('tuning')
subdir('mcmc')
subdir('boost')
subdir('model')
subdir('groups')
subdir('cluster')
subdir('trust')
subdir('cli')
subdir('fuzz')

foreach name, suite_sources : suites
  test(name, executable('test_' + name, suite_sources, dependencies: test_support),
    suite: 'unit', timeout: 600)
endforeach
