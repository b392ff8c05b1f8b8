sources += files(
  'hessian.c',
  'inverse.c',
  'ldl.c',
  'mend.c',
  'minimise.c',
  'profile.c',
  'system.c',
)
