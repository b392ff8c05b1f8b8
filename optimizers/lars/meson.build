sources += files('lars.c')
