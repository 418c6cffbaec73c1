public_deps = [dependency('gio-2.0', version: '>= 2.74'), cc.find_library('m')]
engine_deps = public_deps + [
  dependency('gio-unix-2.0'),
  dependency('fftw3f'),
  dependency('jansson'),
  dependency('libxml-2.0'),
  dependency('pangocairo'),
  dependency('portaudio-2.0'),
  dependency('rubberband'),
  dependency('sndfile'),
  dependency('soxr'),
  dependency('gsl'),
  dependency('threads'),
  cc.find_library('bz2'),
]

libmelograph = shared_library('melograph',
  run_command(list_sources, '*.c', check: true).stdout().split(),
  c_args: [
    '-DMELO_DATA_DIR="@0@"'.format(pkgdatadir),
    '-DMELO_LOCALE_DIR="@0@"'.format(get_option('prefix') / get_option('localedir')),
  ] + cc.get_supported_arguments('-fvect-cost-model=dynamic', '-ffp-contract=fast', '-fno-semantic-interposition'),
  dependencies: engine_deps,
  version: meson.project_version(),
  install: true,
)

engine_dep = declare_dependency(
  link_with: libmelograph,
  include_directories: include_directories('.'),
  dependencies: engine_deps,
)

# Lets the library find the checkout's data while it runs from the build folder.
configure_file(
  input: 'uninstalled.in',
  output: 'uninstalled',
  configuration: {'DATA_DIR': meson.project_source_root() / 'data'},
)

install_headers('melograph.h')
import('pkgconfig').generate(
  name: 'melograph',
  description: 'Transcription of field recordings',
  libraries: ['-L${libdir}', '-lmelograph'],
  requires: 'gio-2.0',
  version: meson.project_version(),
)
