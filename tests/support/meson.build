cunit = dependency('cunit')
test_support = declare_dependency(
  link_with: static_library('test_support', 'check.c', dependencies: [lss_inside, cunit]),
  dependencies: [lss_inside, cunit],
)
