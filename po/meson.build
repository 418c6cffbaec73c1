i18n.gettext('melograph', preset: 'glib')
