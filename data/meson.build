schemas = gnome.compile_schemas(build_by_default: true, depend_files: app_id + '.gschema.xml')
install_data(app_id + '.gschema.xml', install_dir: get_option('datadir') / 'glib-2.0' / 'schemas')

# Every folder here is data that the engine looks up by name.
foreach folder : run_command('find', '.', '-mindepth', '1', '-maxdepth', '1', '-type', 'd', '-printf', '%f\n', check: true).stdout().split()
  install_subdir(folder, install_dir: pkgdatadir)
endforeach

datadir = get_option('datadir')
po_dir = meson.project_source_root() / 'po'
i18n.merge_file(input: app_id + '.desktop.in', output: app_id + '.desktop', type: 'desktop', po_dir: po_dir,
  install: true, install_dir: datadir / 'applications')
i18n.merge_file(input: app_id + '.metainfo.xml.in', output: app_id + '.metainfo.xml', po_dir: po_dir,
  install: true, install_dir: datadir / 'metainfo')
install_data(app_id + '.mime.xml', rename: app_id + '.xml', install_dir: datadir / 'mime' / 'packages')
install_data('melograph-cli.bash', rename: 'melograph-cli', install_dir: datadir / 'bash-completion' / 'completions')
install_data('../icons' / app_id + '.svg', install_dir: datadir / 'icons/hicolor/scalable/apps')
install_data('../icons' / app_id + '-symbolic.svg', install_dir: datadir / 'icons/hicolor/symbolic/apps')
install_man('melograph.1', 'melograph-cli.1')
install_subdir('../docs', strip_directory: true, install_dir: datadir / 'doc' / 'melograph')
gnome.post_install(glib_compile_schemas: true, gtk_update_icon_cache: true, update_desktop_database: true,
  update_mime_database: true)
