cli_sources = files(
  'commands.c',
  'destination.c',
  'extract.c',
  'input.c',
  'interrupt.c',
  'job.c',
  'listing.c',
  'main.c',
  'message.c',
  'options.c',
  'output.c',
  'parse.c',
  'progress.c',
  'ranks.c',
  'spelling.c',
  'startup.c',
  'stream.c',
  'terminal.c',
  'commands/centiles.c',
  'commands/choose.c',
  'commands/coef.c',
  'commands/dist.c',
  'commands/export.c',
  'commands/families.c',
  'commands/fit.c',
  'commands/help.c',
  'commands/path.c',
  'commands/plot.c',
  'commands/predict.c',
  'commands/report.c',
  'commands/residuals.c',
  'commands/samples.c',
  'commands/score.c',
  'commands/simulate.c',
  'commands/summary.c',
  'help/completion.c',
  'help/manual.c',
  'help/text.c',
)
subdir('plot')
subdir('report')

subdir('mpi')

# Loading the numerical libraries takes 6 ms, and a shared OpenBLAS starts threads that then spin
# for 100 ms (see startup.c). So the program takes them as archives, where all of those are found.
archives = []
archives_work = true
foreach name : ['lapacke', 'gsl', 'cholmod', 'amd', 'camd', 'colamd', 'ccolamd',
                'suitesparseconfig', 'openblas']
  archives += cc.find_library(name, static: true, required: false)
  archives_work = archives_work and archives[-1].found()
endforeach
if cc.has_link_argument('-l:libgomp.a') and cc.get_id() == 'gcc'
  archives += declare_dependency(link_args: '-l:libgomp.a')
endif
# What those need in turn, which is often installed without its development package.
foreach name : ['-l:libmetis.so.5', '-l:libgfortran.so.5']
  if cc.has_link_argument(name)
    archives += declare_dependency(link_args: name)
  endif
endforeach
archives_work = archives_work and cc.links('''
    void cholmod_analyze(void), cholmod_factorize(void), LAPACKE_dormqr_work(void);
    int main(void) { cholmod_analyze(); cholmod_factorize(); LAPACKE_dormqr_work(); }''',
  dependencies: archives + [dependency('openmp'), dependency('threads'), math],
  name: 'numerical archives',
)

program_dependencies = (archives_work ? archives : []) + dependencies
program_startup = files('startup.c')

# The program sees only the public headers.
lss_program = executable('lss', cli_sources,
  include_directories: public_includes,
  link_with: libraries.get_static_lib(),
  dependencies: program_dependencies,
  install: true,
)
meson.override_find_program('lss', lss_program)

if meson.can_run_host_binaries()
  custom_target('manual',
    command: [lss_program, 'help', '--format', 'man'],
    capture: true,
    output: 'lss.1',
    install: true,
    install_dir: get_option('mandir') / 'man1',
  )
  custom_target('completion',
    command: [lss_program, 'help', '--format', 'bash'],
    capture: true,
    output: 'lss.bash',
    install: true,
    install_dir: get_option('datadir') / 'bash-completion' / 'completions',
  )
endif
