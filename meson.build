project('lss', 'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 0.61',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2', 'default_library=both'],
)

cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DLSS_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments(
    # Without contraction, a vectorised loop and its scalar tail give the same bits.
    '-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math',
    '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wconversion', '-Wformat=2',
    '-Wundef', '-Wvla', '-Wwrite-strings',
  ),
  language: 'c',
)
if get_option('kernels') == 'plain'
  add_project_arguments('-DLSS_PLAIN_KERNELS', language: 'c')
endif

math = cc.find_library('m')
# glibc has all three of the vector exp, log and log1p from version 2.35 on.
if cc.has_function('_ZGVdN4v_log1p', dependencies: math)
  add_project_arguments('-DLSS_HAS_LIBMVEC', language: 'c')
endif
cjson = dependency('libcjson')
# OpenBLAS comes before GSL, whose own reference BLAS would otherwise do the work.
dependencies = [
  dependency('openblas'),
  dependency('lapacke'),
  cc.find_library('gsl', has_headers: 'gsl/gsl_errno.h'),
  cc.find_library('cholmod', has_headers: 'suitesparse/cholmod.h'),
  cc.find_library('readstat', has_headers: 'readstat.h'),
  cc.find_library('dl', required: false),
  dependency('zlib'),
  dependency('openmp'),
  dependency('threads'),
  cjson,
  math,
]

public_includes = include_directories('include')
private_includes = include_directories('.', 'include')

sources = []
subdir('core')
subdir('families')
subdir('terms')
subdir('optimizers')
subdir('api')

exports = '-Wl,--version-script=' + join_paths(meson.current_source_dir(), 'api', 'exports.map')
libraries = both_libraries('lss', sources,
  include_directories: private_includes,
  dependencies: dependencies,
  gnu_symbol_visibility: 'hidden',
  link_args: cc.get_supported_link_arguments(exports),
  version: meson.project_version(),
  soversion: '0',
  install: true,
)
install_subdir('include/lss', install_dir: get_option('includedir'))
import('pkgconfig').generate(libraries, description: 'Distributional regression (GAMLSS)')

# For programs on the public API, here and in a parent project.
lss_dep = declare_dependency(
  link_with: libraries.get_shared_lib(), include_directories: public_includes)
meson.override_dependency('lss', lss_dep)

# For tests, which also reach the inside.
lss_inside = declare_dependency(
  link_with: libraries.get_static_lib(),
  include_directories: private_includes,
  dependencies: dependencies,
)

subdir('cli')
if not meson.is_subproject()
  subdir('examples')
  subdir('benchmarks')
  if get_option('tests')
    subdir('tests')
  endif
endif
