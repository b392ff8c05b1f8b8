sources += files(
  'chain.c',
  'lambdas.c',
  'mcmc.c',
  'metric.c',
  'pointwise.c',
  'prior.c',
  'report.c',
  'schedule.c',
  'state.c',
  'trajectory.c',
  'transport.c',
  'updates.c',
)
