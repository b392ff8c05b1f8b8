# The program looks for the module in mpi/ beside itself, and then where it is installed.
mpi_folder = get_option('prefix') / get_option('libdir') / 'lss'
mpi = dependency('ompi-c', required: get_option('mpi'), include_type: 'system')
mpi_modules = []
if mpi.found()
  mpi_modules += shared_module('lss-mpi', 'module.c',
    name_prefix: '',
    include_directories: public_includes,
    dependencies: mpi,
    install: true,
    install_dir: mpi_folder,
  )
endif

mpi_settings = configuration_data()
mpi_settings.set_quoted('CLI_MPI_FOLDER', mpi_folder)
configure_file(output: 'settings.h', configuration: mpi_settings)
