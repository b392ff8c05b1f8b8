# Each test_NAME.py drives the program as a user would. See support.py.
cli_tests = [
  'accuracy',
  'allocations',
  'boost',
  'choose',
  'commands',
  'compatibility',
  'embedding',
  'docs',
  'export',
  'families',
  'groups',
  'invariance',
  'limits',
  'optimum',
  'mcmc',
  'mpi',
  'output',
  'responses',
  'rows',
  'plot',
  'report',
  'solvers',
  'studies',
  'survival',
  'terms',
  'tuning',
  'usage',
]

python = find_program('python3')
foreach name : cli_tests
  test(name, python,
    args: ['-B', files('test_' + name + '.py')],
    env: {'LSS_BUILD': meson.project_build_root(), 'LSS_SANITIZE': get_option('b_sanitize')},
    depends: [lss_program, fit_arrays_example, example_plugins, faulty_plugins, mpi_modules,
              trust_hosts, libraries.get_shared_lib()],
    suite: 'cli',
    timeout: 600,
  )
endforeach
