sources += files(
  'hessian.c',
  'inverse.c',
  'ldl.c',
  'mend.c',
  'profile.c',
  'system.c',
)
