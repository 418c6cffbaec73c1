<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/melograph/Melograph">
    <file>style.css</file>
    <file preprocess="xml-stripblanks">window/window.ui</file>
    <file alias="icons/scalable/apps/org.melograph.Melograph.svg">../icons/org.melograph.Melograph.svg</file>
  </gresource>
</gresources>
