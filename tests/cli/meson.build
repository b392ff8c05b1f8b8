# Each test_NAME.py drives the program as a user would. See support.py.
cli_tests = [
  'boost',
  'choose',
  'commands',
  'export',
  'families',
  'groups',
  'optimum',
  'mcmc',
  'mpi',
  'output',
  'responses',
  'plot',
  'report',
  'solvers',
  'survival',
  'terms',
  'usage',
]

python = find_program('python3')
foreach name : cli_tests
  test(name, python,
    args: ['-B', files('test_' + name + '.py')],
    env: {'LSS_BUILD': meson.project_build_root()},
    depends: [lss_program, fit_arrays_example, example_plugins, faulty_plugins, mpi_modules],
    suite: 'cli',
    timeout: 600,
  )
endforeach
