subdir('parametric')
subdir('smooth')
subdir('lasso')
