sources += files('knots.c', 'lars.c')
