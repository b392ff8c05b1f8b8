cli_sources += files('estimates.c', 'report.c', 'style.c', 'table.c', 'words.c')
