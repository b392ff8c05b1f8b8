sources += files(
  'hessian.c',
  'inverse.c',
  'ldl.c',
  'mend.c',
  'system.c',
)
