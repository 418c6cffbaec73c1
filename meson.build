project('melograph', 'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c17', 'buildtype=debugoptimized', 'warning_level=2'],
)

app_id = 'org.melograph.Melograph'
cc = meson.get_compiler('c')
gnome = import('gnome')
i18n = import('i18n')
pkgdatadir = get_option('prefix') / get_option('datadir') / 'melograph'
list_sources = find_program('tools/list-sources')
library_rpath = '$ORIGIN/..' / get_option('libdir')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DGETTEXT_PACKAGE="melograph"',
  '-DG_LOG_DOMAIN="melograph"',
  '-DMELO_APP_ID="@0@"'.format(app_id),
  '-DMELO_VERSION="@0@"'.format(meson.project_version()),
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
  '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
  '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
  '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
  cc.get_supported_arguments(
    '-Wno-unused-parameter',
    '-Wno-missing-field-initializers',
    '-Wmissing-prototypes',
    '-Wstrict-prototypes',
    '-Wshadow',
    '-Wwrite-strings',
    '-Wformat-security',
    '-fno-math-errno',
    '-fno-trapping-math',
    '-fopenmp-simd',
  ),
  language: 'c',
)

subdir('engine')
subdir('data')
subdir('po')
subdir('ui')
subdir('app')
subdir('tests')
