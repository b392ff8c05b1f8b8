sources += files('bfgs.c')
