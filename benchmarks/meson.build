# It is linked and starts as the program does.
executable('time_api', 'time_api.c', program_startup,
  include_directories: public_includes,
  link_with: libraries.get_static_lib(),
  dependencies: program_dependencies,
)
