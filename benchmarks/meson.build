executable('time_api', 'time_api.c', dependencies: lss_dep)
