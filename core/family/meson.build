sources += files(
  'differences.c',
  'distribution.c',
  'integrals.c',
  'law.c',
  'likelihood.c',
  'line.c',
  'link.c',
  'numerical.c',
  'recorded.c',
  'registry.c',
  'specialise.c',
  'start.c',
  'support.c',
)
subdir('conformance')
