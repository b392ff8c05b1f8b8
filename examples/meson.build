fit_arrays_example = executable('fit_arrays', 'fit_arrays.c', dependencies: [lss_dep, math])

subdir('plugins')
